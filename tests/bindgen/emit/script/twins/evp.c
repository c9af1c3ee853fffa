// A SHA-256 digest, and a round trip through AES-256-CBC.
#include <openssl/evp.h>
#include <stdio.h>

static void print_hex(const unsigned char *bytes, int count) {
  for (int i = 0; i < count; i++) printf("%02x", bytes[i]);
  printf("\n");
}

int main(void) {
  EVP_MD_CTX *hasher = EVP_MD_CTX_new();
  const EVP_MD *sha256 = EVP_get_digestbyname("SHA256");
  EVP_DigestInit_ex(hasher, sha256, NULL);
  EVP_DigestUpdate(hasher, "open ", 5);
  EVP_DigestUpdate(hasher, "sesame", 6);
  unsigned char key[EVP_MAX_MD_SIZE];
  unsigned size;
  EVP_DigestFinal_ex(hasher, key, &size);
  EVP_MD_CTX_free(hasher);
  printf("%s gives %d bytes\n", EVP_MD_name(sha256), EVP_MD_size(sha256));
  print_hex(key, size);

  EVP_CIPHER_CTX *cipher = EVP_CIPHER_CTX_new();
  unsigned char iv[EVP_MAX_IV_LENGTH] = {0}, sealed[64], opened[64];
  int length, last;
  EVP_EncryptInit_ex(cipher, EVP_aes_256_cbc(), NULL, key, iv);
  EVP_EncryptUpdate(cipher, sealed, &length, (const unsigned char *)"forty thieves in jars", 21);
  EVP_EncryptFinal_ex(cipher, sealed + length, &last);
  print_hex(sealed, length + last);

  EVP_DecryptInit_ex(cipher, EVP_aes_256_cbc(), NULL, key, iv);
  EVP_DecryptUpdate(cipher, opened, &length, sealed, length + last);
  int ok = EVP_DecryptFinal_ex(cipher, opened + length, &last);
  printf("%d: %.*s\n", ok, length + last, opened);
  EVP_CIPHER_CTX_free(cipher);
}
