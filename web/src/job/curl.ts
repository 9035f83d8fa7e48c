// The shell command that submits a job.

/** One shell word, whatever is in it. */
const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

export function curlCommand(url: string, text: string, fileNames: string[], needsToken: boolean): string {
  const job = text.trim();
  const uploads = fileNames.map((name) => `-F ${quoted(`file=@"${name.replace(/["\\]/g, "\\$&")}"`)}`);
  return [
    `curl -sS ${quoted(url)}`,
    ...(needsToken ? [`-H "Authorization: Bearer $FEMBEM_TOKEN"`] : []),
    ...uploads,
    uploads.length ? `--form-string ${quoted(`job=${job}`)}` : `--data-raw ${quoted(job)}`,
  ].join(" \\\n  ");
}
