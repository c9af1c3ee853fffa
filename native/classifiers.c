/* Every image holds every classifier, so that any host can explain any convention. */
#include "classify.h"

Classifier classify_sysv, classify_win64;

/* In the order of ABIS in src/cpu/abis.ts. */
Classifier *classifier_of(uint32_t convention) {
  switch (convention) {
    case 0: return classify_sysv;
    case 1: return classify_win64;
    default: return NULL;
  }
}
