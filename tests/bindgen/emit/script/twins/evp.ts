// First: eightbyte bindgen openssl/evp.h --pkg-config libcrypto -o bindings/evp.js
import { readString, ref } from "eightbyte";
import { symbols as c, EVP_MAX_IV_LENGTH, EVP_MAX_MD_SIZE } from "./bindings/evp.js";

function printHex(bytes: Uint8Array, count: number): void {
  console.log(Array.from(bytes.subarray(0, count), (byte) => byte.toString(16).padStart(2, "0")).join(""));
}

const hasher = c.EVP_MD_CTX_new();
const sha256 = c.EVP_get_digestbyname("SHA256");
c.EVP_DigestInit_ex(hasher, sha256, null);
c.EVP_DigestUpdate(hasher, "open ", 5);
c.EVP_DigestUpdate(hasher, "sesame", 6);
const key = new Uint8Array(EVP_MAX_MD_SIZE);
const [, size] = c.EVP_DigestFinal_ex.out(hasher, key);
c.EVP_MD_CTX_free(hasher);
console.log(`${c.EVP_MD_name(sha256)} gives ${c.EVP_MD_size(sha256)} bytes`);
printHex(key, size);

const cipher = c.EVP_CIPHER_CTX_new();
const [iv, sealed, opened] = [new Uint8Array(EVP_MAX_IV_LENGTH), new Uint8Array(64), new Uint8Array(64)];
const [length, last] = [ref("int"), ref("int")];
c.EVP_EncryptInit_ex(cipher, c.EVP_aes_256_cbc(), null, key, iv);
c.EVP_EncryptUpdate(cipher, sealed, length, "forty thieves in jars", 21);
c.EVP_EncryptFinal_ex(cipher, sealed.subarray(length.value), last);
printHex(sealed, length.value + last.value);

c.EVP_DecryptInit_ex(cipher, c.EVP_aes_256_cbc(), null, key, iv);
c.EVP_DecryptUpdate(cipher, opened, length, sealed, length.value + last.value);
const ok = c.EVP_DecryptFinal_ex(cipher, opened.subarray(length.value), last);
console.log(`${ok}: ${readString(opened, { length: length.value + last.value })}`);
c.EVP_CIPHER_CTX_free(cipher);
