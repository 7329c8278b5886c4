import manifest from '../../../../package.json' with { type: 'json' };
import { InputError } from '../../../base/input-error.js';
import { specOf } from '../../xrun/option-table.js';
import { type ClientMessage, isRequest, Malformed, PROTOCOL, type Request } from '../protocol.js';

const VERSION = /^[\w.+-]{1,40}$/;

/** What a client asks for in its first message. */
export function requestIn(message: ClientMessage): Request {
  if (message.type !== 'hello') throw new Malformed('it did not begin with hello');
  const { protocol, version, request } = message;
  if (protocol !== PROTOCOL)
    throw new InputError(
      `the server is xrun ${manifest.version} with protocol ${PROTOCOL}, and the client is ` +
        `${VERSION.test(version) ? version : 'another'} with protocol ${protocol}; use one version for both`,
    );
  if (!isRequest(request)) throw new Malformed('its request has the wrong fields');
  if (request.terminal !== undefined && !specOf('terminal')?.choices?.includes(request.terminal))
    throw new InputError(`the server, xrun ${manifest.version}, does not know that --terminal`);
  return request;
}
