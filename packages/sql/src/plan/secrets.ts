// Works on raw text and not on tokens, since the SQL that an error quotes may not parse.

/** In quotes a URL runs to the closing quote, and otherwise to the next space. */
const URL_TEXT = /(['"`])\s*[a-z]+:\/\/(?:(?!\1)[^])*|\b[a-z]+:\/\/\S*/gi;

const SECRET_KEY = /(?<=[\s,(]|['"`])(['"`]?)(?:headers?|[\w.]*(?:pass?w\w*|pwd))\b[\w.`-]*\1?/;

/** Up to the end of the option. A string that is not closed runs to the end of the text. */
const VALUE = /(?:'(?:\\[^]|[^'\\])*'?|"(?:\\[^]|[^"\\])*"?|[^,);'"])*/;

const SECRET_OPTION = new RegExp(`${SECRET_KEY.source}(${VALUE.source})`, "gi");

/** SQL with stars for the secrets in its URLs and options. Every character keeps its place. */
export function hideSecrets(sql: string): string {
  const text = hideUrlSecrets(sql);
  const start = text.search(/\boptions?\b/i);
  if (start < 0) return text;
  const options = text
    .slice(start)
    .replace(
      SECRET_OPTION,
      (option, _quote, value: string) =>
        option.slice(0, option.length - value.length) + value.replace(/\S.*/gs, stars),
    );
  return text.slice(0, start) + options;
}

/** Text with stars for the query string and the user's name and password in each URL. */
export function hideUrlSecrets(text: string): string {
  return text.replace(URL_TEXT, (url) =>
    url.replace(/(?<=\?).*/s, stars).replace(/(?<=:\/\/)[^/]*(?=@)/, stars),
  );
}

function stars(secret: string): string {
  return secret.replace(/[^\n]/g, "*");
}
