/* Every image holds every classifier, so that any host can explain any convention. */
#include "classify.h"

Classifier classify_sysv, classify_win64, classify_aapcs64, classify_darwin_arm64, classify_win_arm64;

/* In the order of ABIS in src/cpu/abis.ts. */
Classifier *classifier_of(uint32_t convention) {
  switch (convention) {
    case 0: return classify_sysv;
    case 1: return classify_win64;
    case 2: return classify_aapcs64;
    case 3: return classify_darwin_arm64;
    case 4: return classify_win_arm64;
    default: return NULL;
  }
}
