// Reads a detour as people type it.

const NUMBER = String.raw`(\d+\.?\d*|\.\d+)`;
const MOST = 1000;

/** A number in the unit asked for (ε, or minutes), or undefined. "30%", "90 s" and "1:30" count. */
export function typedDetour(typed, inMinutes) {
  const text = typed.trim().toLowerCase().replace(",", ".");
  const forms = inMinutes
    ? [
        [`${NUMBER}(?: *m| *mins?| *minutes?)?`, (minutes) => minutes],
        [`${NUMBER} *s`, (seconds) => seconds / 60],
        [String.raw`(\d+)(?::| *min *)(\d\d?) *s?`, (minutes, seconds) => minutes + seconds / 60],
      ]
    : [
        [NUMBER, (share) => share],
        [`${NUMBER} *%`, (percent) => percent / 100],
      ];
  for (const [pattern, toValue] of forms) {
    const found = text.match(`^${pattern}$`);
    const value = found && Number(toValue(...found.slice(1).map(Number)).toPrecision(12));
    if (found && value <= MOST) return value;
  }
  return undefined;
}
