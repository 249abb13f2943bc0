/** The codes of each label column of text, by the column's position. */
export type Dictionaries = ReadonlyMap<number, LabelCodes>;

/** Numbers the distinct values of a label column. A code means the same in every batch. */
export class LabelCodes {
  private readonly given: ReadonlyMap<string, number> | undefined;
  private readonly codes = new Map<string, number>();
  private added: string[] = [];

  /** The first codes may be `given`. */
  constructor(given?: ReadonlyMap<string, number>) {
    this.given = given;
  }

  /** The values with their codes, without those that were given. */
  get entered(): ReadonlyMap<string, number> {
    return this.codes;
  }

  codeOf(text: string): number {
    let code = this.given?.get(text) ?? this.codes.get(text);
    if (code === undefined) {
      this.codes.set(text, (code = (this.given?.size ?? 0) + this.codes.size));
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
