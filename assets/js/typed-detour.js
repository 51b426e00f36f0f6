// Reads a detour as people type it.

const NUMBER = String.raw`(\d+\.?\d*|\.\d+)`;
const MOST = 1000;

const FORMS = {
  share: [
    [NUMBER, (share) => share],
    [`${NUMBER} *%`, (percent) => percent / 100],
  ],
  percent: [[`${NUMBER} *%?`, (percent) => percent / 100]],
  minutes: [
    [`${NUMBER}(?: *m| *mins?| *minutes?)?`, (minutes) => minutes],
    [`${NUMBER} *s`, (seconds) => seconds / 60],
    [String.raw`(\d+)(?::| *min *)(\d\d?) *s?`, (minutes, seconds) => minutes + seconds / 60],
  ],
};

/**
 * Returns the minutes or the ε in a text such as "30%", "90 s" or "1:30", or else undefined.
 * A bare number is in the `unit`, which is "share", "percent" or "minutes".
 */
export function typedDetour(typed, unit) {
  const text = typed.trim().toLowerCase().replace(",", ".");
  for (const [pattern, toValue] of FORMS[unit]) {
    const found = text.match(`^${pattern}$`);
    const value = found && Number(toValue(...found.slice(1).map(Number)).toPrecision(12));
    if (found && value <= MOST) return value;
  }
  return undefined;
}
