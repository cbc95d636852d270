(() => {
  'use strict';
  const bytes = (text) => Uint8Array.from(atob(text.replace(/-/g, '+').replace(/_/g, '/')), (c) => c.charCodeAt(0));
  const text = (data) =>
    btoa(String.fromCharCode(...new Uint8Array(data))).replace(/\+/g, '-').replace(/\//g, '_').replace(/=/g, '');
  const answered = new WeakSet();
  let waiting;

  async function ask(button, mediation) {
    const publicKey = JSON.parse(button.dataset.passkey);
    publicKey.challenge = bytes(publicKey.challenge);
    for (const named of [publicKey.user, ...(publicKey.allowCredentials ?? publicKey.excludeCredentials)]) {
      if (named) named.id = bytes(named.id);
    }
    waiting?.abort();
    waiting = new AbortController();
    const made = await navigator.credentials[publicKey.user ? 'create' : 'get']({ publicKey, mediation, signal: waiting.signal });
    const response = {};
    for (const part of ['clientDataJSON', 'attestationObject', 'authenticatorData', 'signature', 'userHandle']) {
      if (made.response[part]) response[part] = text(made.response[part]);
    }
    const value = JSON.stringify({ id: made.id, rawId: made.id, type: made.type, response, clientExtensionResults: {} });
    button.before(Object.assign(document.createElement('input'), { type: 'hidden', name: 'isiwebpasskey', value }));
    answered.add(button);
    button.click();
  }

  document.addEventListener('click', (event) => {
    const button = event.target.closest('[data-passkey]');
    if (!button || answered.has(button)) return;
    event.preventDefault();
    event.stopPropagation();
    ask(button).catch(() => document.getElementById('passkey-failed')?.removeAttribute('hidden'));
  }, true);

  // The browser offers passkeys among its suggestions for the user name.
  addEventListener('load', async () => {
    const button = document.querySelector('[data-passkey]');
    if (button && document.querySelector('[autocomplete~=webauthn]') && await window.PublicKeyCredential?.isConditionalMediationAvailable?.()) {
      if (!waiting) ask(button, 'conditional').catch(() => {});
    }
  });
})();
