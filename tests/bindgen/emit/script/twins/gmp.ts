// First: eightbyte bindgen gmp.h --pkg-config gmp -o bindings/gmp.js
import { alloc, readString } from "eightbyte";
import { symbols as c, mpq_t, mpz_t } from "./bindings/gmp.js";

const [n, prime] = [alloc(mpz_t), alloc(mpz_t)];
c.mpz_init_set_ui(n, 1);
for (let i = 2; i <= 30; i++) c.mpz_mul_ui(n, n, i);
console.log(`30! = ${c.mpz_get_str(null, 10, n)}, of ${c.mpz_sizeinbase(n, 2)} bits`);

c.mpz_init_set_str(prime, "170141183460469231731687303715884105727", 10);
console.log(c.mpz_probab_prime_p(prime, 25) ? "prime" : "composite");
c.mpz_powm_ui(n, n, 65537, prime);
const text = new Uint8Array(100);
c.gmp_snprintf(text, text.length, "%Zx", n);
console.log(readString(text));
c.mpz_set_si(n, -5);
console.log(`${c.mpz_cmp_si(n, -5)} ${c.mpz_sgn(n)} ${c.mpz_odd_p(n)}`);
c.mpz_clears(n, prime, null);

const [sum, term] = [alloc(mpq_t), alloc(mpq_t)];
c.mpq_inits(sum, term, null);
for (let i = 1; i <= 20; i++) {
  c.mpq_set_ui(term, 1, i);
  c.mpq_add(sum, sum, term);
}
console.log(`${c.mpz_get_str(null, 10, c.mpq_numref(sum))} over ${c.mpz_get_ui(c.mpq_denref(sum))}`);
c.mpq_clears(sum, term, null);
console.log(`GMP ${c.gmp_version}`);
