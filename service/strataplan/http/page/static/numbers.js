// Numbers as people type and read them.

// A bare limit between this and 1, such as 0.5, is as likely a percentage as a share.
const LARGEST_BARE_SHARE = 0.2;

/** Something typed that cannot be sent. */
export class Slip extends Error {}

/** Either decimal mark will do, so a mark that could also part thousands is refused. */
function decimalText(typed) {
  const text = typed.trim().replace(/(?<=\d)\s(?=\d{3}(?!\d))/g, "");
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(text)) {
    const [whole, rest] = text.split(/[.,]/);
    throw new Slip(`This can be read in two ways. Write ${whole}${rest}, or ${whole}.${rest}0 for the decimal.`);
  }
  if (!/^(\d+[.,]?\d*|[.,]\d+)$/.test(text))
    throw new Slip("Write a number such as 1500 or 2.5, with no sign or unit.");
  return text.replace(",", ".");
}

export const number = (typed) => Number(decimalText(typed));

/** 5, 5% and 0.05 are all 0.05. A bare number that `isDoubtful` is refused. */
export function share(typed, isDoubtful = () => false) {
  const text = decimalText(typed.replace(/%\s*$/, ""));
  // Dividing by 100 would turn 1.1 into 0.011000000000000001.
  const [bare, ofPercent] = [Number(text), Number(`${text}e-2`)];
  if (typed.includes("%")) return ofPercent;
  if (isDoubtful(bare)) throw new Slip(`This can be read in two ways. Write ${bare}% or ${writtenPercent(bare)}.`);
  return bare < 1 ? bare : ofPercent;
}

export const shareLimit = (typed) => share(typed, (bare) => bare > LARGEST_BARE_SHARE && bare < 1);

export function proportion(typed, isDoubtful) {
  const value = share(typed, isDoubtful);
  if (value > 1) throw new Slip("Write a share of at most 100%.");
  return value;
}

/** What `read` makes of a text being typed, or else why it cannot be read. */
export function reading(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof Slip) return error.message;
    throw error;
  }
}

export const written = (value) =>
  value.toLocaleString("en", Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 });

export const hundredths = (value, digits = 12) => Number((value * 100).toPrecision(digits));
export const writtenPercent = (value, digits) => `${hundredths(value, digits)}%`;
export const counted = (count, one, many = `${one}s`) => `${written(count)} ${count === 1 ? one : many}`;
