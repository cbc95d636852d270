// Adds the session's id to what this page sends to its own origin. It acts when a request is made, so it also covers
// content that is added later.
(() => {
  'use strict';
  const installed = Symbol.for('gatehouse.csrf');
  if (window[installed] || !document.currentScript.dataset.id) return;
  window[installed] = true;

  const HEADER = 'X-Gatehouse-Csrf';
  const { name, payloadOnly } = document.currentScript.dataset;
  let { id } = document.currentScript.dataset;

  // A form's fields can hide its own properties and methods.
  const attribute = (element, key) => (element ? Element.prototype.getAttribute.call(element, key) : null);

  function ownUrl(reference) {
    try {
      const url = new URL(reference, document.baseURI);
      return url.protocol === location.protocol && url.host === location.host ? url : null;
    } catch {
      return null;
    }
  }

  // An encrypted path may hold a query.
  const needsId = (url) => payloadOnly !== 'true' || url.search !== '' || url.pathname.includes('/_-');

  // The other parameters keep their exact spelling, which a signature may depend on.
  function withId(reference, hasBody) {
    const url = ownUrl(reference);
    if (!url || !(hasBody || needsId(url))) return reference;
    const others = url.search ? url.search.slice(1).split('&').filter((pair) => !pair.startsWith(name + '=')) : [];
    url.search = [...others, name + '=' + id].join('&');
    return url.href;
  }

  function wrap(owner, method, wrapper) {
    const original = owner[method];
    if (!original) return;
    owner[method] = function (...parameters) {
      return wrapper.call(this, (...changed) => original.apply(this, changed), ...parameters);
    };
  }

  function markLink(event) {
    const link = event.composedPath().find((node) => /^(a|area)$/.test(node.localName) && node.hasAttribute('href'));
    const written = attribute(link, 'href');
    if (written !== null && !written.trim().startsWith('#')) link.setAttribute('href', withId(written, false));
  }

  // The formdata event also fires for a script's own FormData, which may be sent anywhere.
  let submission = null;

  function noteSubmission(event) {
    submission = { form: event.target, submitter: event.submitter, event };
    setTimeout(() => (submission = null));
  }

  function markForm({ target: form, formData }) {
    if (submission?.form !== form || submission.event?.eventPhase || submission.event?.defaultPrevented) return;
    const action = attribute(submission.submitter, 'formaction') ?? attribute(form, 'action');
    submission = null;
    if (!ownUrl(action || location.href)) return;
    // First, so that the gateway need not buffer an upload to find it.
    const fields = [...formData].filter(([key]) => key !== name);
    [...formData.keys()].forEach((key) => formData.delete(key));
    [[name, id], ...fields].forEach(([key, value]) => formData.append(key, value));
  }

  function watch(root) {
    for (const type of ['click', 'auxclick', 'contextmenu']) root.addEventListener(type, markLink, true);
    root.addEventListener('submit', noteSubmission, true);
    root.addEventListener('formdata', markForm, true);
    return root;
  }

  watch(window);
  wrap(Element.prototype, 'attachShadow', (attach, options) => watch(attach(options)));
  wrap(HTMLFormElement.prototype, 'submit', function (submit) {
    const outer = submission;
    submission = { form: this };
    try {
      return submit();
    } finally {
      submission = outer;
    }
  });
  wrap(window, 'open', (open, url, ...rest) => open(url ? withId(url, false) : url, ...rest));
  wrap(Navigator.prototype, 'sendBeacon', (send, url, data) => send(withId(url, true), data));

  // A header would follow a redirect to another origin; a query does not.
  const isRead = (method) => /^(GET|HEAD)$/i.test(method);

  wrap(XMLHttpRequest.prototype, 'open', function (open, method, url, ...rest) {
    this.addEventListener('load', takeNewId);
    return open(method, withId(url, !isRead(method)), ...rest);
  });

  function takeNewId() {
    if (ownUrl(this.responseURL)) id = this.getResponseHeader(HEADER) || id;
  }

  wrap(window, 'fetch', async (send, resource, options) => {
    const isRequest = resource instanceof Request;
    const url = isRequest ? resource.url : resource;
    if (!ownUrl(url)) return send(resource, options);
    const read = isRead(options?.method ?? (isRequest ? resource.method : 'GET'));
    let response;
    if (!isRequest) {
      response = await send(withId(url, !read), options);
    } else if (read) {
      response = await send(new Request(withId(url, false), resource), options);
    } else {
      // A body cannot move to a request with another URL. This mode follows no redirect to another origin.
      const request = new Request(resource, { ...options, mode: 'same-origin' });
      request.headers.set(HEADER, id);
      response = await send(request);
    }
    if (ownUrl(response.url)) id = response.headers.get(HEADER) || id;
    return response;
  });
})();
