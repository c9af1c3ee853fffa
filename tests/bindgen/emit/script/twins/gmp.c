// A factorial, a Mersenne prime and a sum of fractions.
#include <stdio.h>
#include <gmp.h>

int main(void) {
  mpz_t n, prime;
  mpz_init_set_ui(n, 1);
  for (int i = 2; i <= 30; i++) mpz_mul_ui(n, n, i);
  printf("30! = %s, of %zu bits\n", mpz_get_str(NULL, 10, n), mpz_sizeinbase(n, 2));

  mpz_init_set_str(prime, "170141183460469231731687303715884105727", 10);
  printf("%s\n", mpz_probab_prime_p(prime, 25) ? "prime" : "composite");
  mpz_powm_ui(n, n, 65537, prime);
  char text[100];
  gmp_snprintf(text, sizeof text, "%Zx", n);
  printf("%s\n", text);
  mpz_set_si(n, -5);
  printf("%d %d %d\n", mpz_cmp_si(n, -5), mpz_sgn(n), mpz_odd_p(n));
  mpz_clears(n, prime, NULL);

  mpq_t sum, term;
  mpq_inits(sum, term, NULL);
  for (int i = 1; i <= 20; i++) {
    mpq_set_ui(term, 1, i);
    mpq_add(sum, sum, term);
  }
  printf("%s over %lu\n", mpz_get_str(NULL, 10, mpq_numref(sum)), mpz_get_ui(mpq_denref(sum)));
  mpq_clears(sum, term, NULL);
  printf("GMP %s\n", gmp_version);
}
