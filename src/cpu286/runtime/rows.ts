/** All that the general decoder needs to know of an instruction. */
export enum Row {
  /** One more than its template's number, or 0 if it has none. */
  Template = 0x3ff,
  HasModrm = 1 << 10,
  OnBytes = 1 << 11,
  MemoryOnly = 1 << 12,
  NoAccess = 1 << 13,
  /** The operand's Use, or a prefix's segment record. */
  ThirdByte = 16,
  /** The operand's size, or a prefix's page. */
  FourthByte = 24,
}
