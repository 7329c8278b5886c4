/*
 * Runs escape instructions on the host's x87. Each record on standard input is an instruction's two
 * bytes, a 94-byte FSAVE image and a 10-byte memory operand; it is written back as the instruction left it.
 */
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

enum { MODRM_AT = 4, MIDDLE_FIELD = 0x38, FIRST_REGISTER_FORM = 0xc0, AT_RSI = 6 };

int main(void) {
  struct { unsigned char opcode, modrm, image[94], operand[10]; } record;
  /* frstor [rdi]; the instruction; fnsave [rdi]; ret. The 66 prefixes choose the 16-bit image. */
  static const unsigned char steps[] = {0x66, 0xdd, 0x27, 0, 0, 0x66, 0xdd, 0x37, 0xc3};
  unsigned char *code = mmap(0, sizeof steps, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (code == MAP_FAILED) return perror("mmap"), 1;
  memcpy(code, steps, sizeof steps);
  while (fread(&record, sizeof record, 1, stdin) == 1) {
    code[MODRM_AT - 1] = record.opcode;
    code[MODRM_AT] = record.modrm < FIRST_REGISTER_FORM ? (record.modrm & MIDDLE_FIELD) | AT_RSI : record.modrm;
    ((void (*)(void *, void *))code)(record.image, record.operand);
    fwrite(&record, sizeof record, 1, stdout);
  }
  return 0;
}
