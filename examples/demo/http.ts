import { untracked } from 'bindable-ts';
import { settings } from './state';

const REFUSALS = [400, 422];

/** Gives the server's reply, which may be a refusal. Whatever else goes wrong is an error with a message for people. */
export async function post<Reply>(path: string, body: object, outer: AbortSignal, editId = ''): Promise<Reply> {
  const headers = { 'demo-server': untracked(() => settings.get('server')), 'idempotency-key': editId };
  const signal = AbortSignal.any([outer, AbortSignal.timeout(8000)]);
  function fail(how: string): never {
    throw new Error(`The server ${signal.aborted ? 'did not answer in time' : how}.`);
  }
  const request = fetch(`/api/${path}`, { method: 'POST', headers, body: JSON.stringify(body), signal });
  const response = await request.catch(() => fail('cannot be reached'));
  if (!response.ok && !REFUSALS.includes(response.status)) fail('is down');
  return response.json().catch(() => fail('sent an answer that makes no sense'));
}
