import { BykeyError, quoted } from '../../data/errors';

/** What a Spark Connect connection string says. */
export interface Address {
  /** `host:port`. It is the only part that a message may show. */
  readonly target: string;
  readonly secure: boolean;
  readonly user: string;
  readonly agent: string;
  /** Sent with every call, the token among them. */
  readonly headers: Readonly<Record<string, string>>;
  readonly token: string | undefined;
}

const FORM = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/i;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/i;

/** Headers that HTTP/2 or gRPC keeps for itself, and those that must hold bytes. */
const RESERVED =
  /^(grpc-.*|.*-bin|connection|content-(type|length)|host|http2-settings|keep-alive|proxy-connection|te|transfer-encoding|upgrade|user-agent)$/;

/** Errors never quote the string, which may hold a token. */
export function parseAddress(url: unknown, defaultToken?: string): Address {
  const match = typeof url === 'string' ? FORM.exec(url) : null;
  if (!match || Number(match[2]) > 65_535) {
    throw invalid('It must look like sc://host:15002, or sc://host:443/;use_ssl=true;token=… with settings.');
  }
  const [, host, port = '15002', settings = ''] = match;
  const pairs = Object.fromEntries(settings.split(';').filter(Boolean).map(parseSetting));
  const { token = defaultToken, use_ssl: ssl, user_id: user = '', user_agent: agent = 'bykey', ...headers } = pairs;
  if (ssl !== undefined && !/^(true|false)$/i.test(ssl)) throw invalid('use_ssl must be true or false.');
  if (token !== undefined && !/^[ -~]+$/.test(token))
    throw invalid('The token must be printable ASCII, and not empty.');
  for (const name of ['session_id', 'grpc_max_message_size']) {
    if (name in headers) throw invalid(`${quoted(name)} is not supported. Leave it out.`);
  }
  const reserved = Object.keys(headers).find((name) => RESERVED.test(name));
  if (reserved) throw invalid(`${quoted(reserved)} cannot be sent as a header. Leave it out, or give it another name.`);
  return {
    target: `${host}:${port}`,
    // A token leaves this machine in the clear only if the string asks for that.
    secure: ssl === undefined ? token !== undefined && !LOOPBACK.test(host) : ssl.toLowerCase() === 'true',
    user,
    agent,
    headers: token === undefined ? headers : { ...headers, authorization: `Bearer ${token}` },
    token,
  };
}

function parseSetting(setting: string): [string, string] {
  const match = /^([\w.-]+)=((?:[ -$&-~]|%[2-6][\da-f]|%7[\da-e])*)$/i.exec(setting);
  if (!match) throw invalid('Each setting must be name=value in printable ASCII, with % written as %25.');
  return [match[1].toLowerCase(), decodeURIComponent(match[2])];
}

function invalid(reason: string): BykeyError {
  return new BykeyError('engine', `The Spark connection string is not valid. ${reason}`);
}
