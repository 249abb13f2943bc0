/** The codes of each label column of text, by the column's position. */
export type Dictionaries = ReadonlyMap<number, LabelCodes>;

/** Numbers the distinct values of a label column. A code means the same in every batch. */
export class LabelCodes {
  private readonly codes = new Map<string, number>();
  private added: string[] = [];

  codeOf(text: string): number {
    let code = this.codes.get(text);
    if (code === undefined) {
      this.codes.set(text, (code = this.codes.size));
      this.added.push(text);
    }
    return code;
  }

  /** In place of `codeOf`, gives the next codes to texts that may repeat earlier ones. */
  append(texts: readonly string[]): void {
    for (const text of texts) this.added.push(text);
  }

  /** The values that have got their codes since the last call, in the order of those. */
  takeAdded(): string[] {
    const { added } = this;
    this.added = [];
    return added;
  }
}
