import { unquoted } from './lexer';
import { ShapingGrammar } from './shaping-grammar';
import type { FileName, Setting } from './syntax';

const READERS = /^READ_(CSV(_AUTO)?|(ND)?JSON(_AUTO)?|PARQUET|ARROW|XLSX)$/;

/** `read_csv` and its like. Files are opened before anything is planned, so their arguments are constants. */
export abstract class FileGrammar extends ShapingGrammar {
  protected readonly atReader = (): boolean => READERS.test(this.spelling()) && this.spelling(2) === '(';

  private readonly paths = this.list('paths', () => unquoted(this.take('string')));

  protected readonly reader = this.rule('reader', (): FileName => {
    const start = this.here();
    const reader = this.name('table').text.toLowerCase();
    this.take('(');
    const paths: string[] = this.either([
      { ALT: () => [unquoted(this.take('string'))] },
      { ALT: () => this.take('[') && this.closedBy(']', this.paths()) },
    ]);
    const settings: NonNullable<FileName['settings']>[number][] = [];
    this.MANY(() => {
      const name = this.take(',') && this.name('other');
      settings.push({ name, value: this.oneOf('=', ':=', '=>') && this.setting() });
    });
    return this.take(')') && { kind: 'file', paths, reader, settings, at: this.since(start) };
  });

  private readonly setting: () => Setting = this.rule('setting', (): Setting => {
    this.enter();
    return this.leave(
      this.either<Setting>([
        { ALT: () => this.word() },
        { ALT: () => Number(this.take('number').image.replaceAll('_', '')) },
        { ALT: () => this.oneOf('TRUE', 'FALSE') === 'TRUE' },
        { ALT: () => this.take('[') && this.closedBy(']', this.settingList()) },
        { ALT: () => this.take('{') && this.closedBy('}', this.settingMap()) },
      ]),
    );
  });

  private readonly settingList = this.list('settingList', () => this.setting());

  private readonly entries = this.list('entries', (): [string, Setting] => [
    this.word(),
    this.take(':') && this.setting(),
  ]);

  private settingMap(): Setting {
    const entries = this.entries();
    return this.ACTION(() => new Map(entries));
  }

  /** Text in quotes, or a bare word such as the name of a type. */
  private readonly word = this.rule('word', (): string =>
    this.either([{ ALT: () => unquoted(this.take('string')) }, { ALT: () => this.name('other').text }]),
  );

  private closedBy<T>(bracket: ']' | '}', inside: T): T {
    this.take(bracket);
    return inside;
  }
}
