// Keeps the URLs that this page's scripts build inside the path under which the application is mounted.
(() => {
  'use strict';
  const installed = Symbol.for('gatehouse.mount');
  const { mount, from } = document.currentScript.dataset;
  if (window[installed] || mount === undefined) return;
  window[installed] = true;

  const isUnder = (path, base) => path === base || path.startsWith(base + '/');
  const isStray = (path) =>
    isUnder(path, from) && !isUnder(path, '/_gatehouse') && (isUnder(from, mount) || !isUnder(path, mount));

  // What needs no change is given back as it came. So is a trusted type, which a string could not replace.
  function placed(reference) {
    if (typeof reference !== 'string' && !(reference instanceof URL)) return reference;
    let url;
    try {
      url = new URL(reference, document.baseURI);
    } catch {
      return reference;
    }
    if (url.host !== location.host || !/^(http|ws)s?:$/.test(url.protocol) || !isStray(url.pathname)) return reference;
    url.pathname = mount + url.pathname.slice(from.length);
    const fromRoot = /^\/[^/\\]|^\/$/.test(reference) && !url.pathname.startsWith('//');
    return fromRoot ? url.href.slice(url.origin.length) : url.href;
  }

  // A proxy keeps the name, the constants and the prototype of what it wraps.
  function wrap(owner, name, change) {
    if (!owner?.[name]) return;
    owner[name] = new Proxy(owner[name], {
      apply: (target, self, given) => Reflect.apply(target, self, change(given, self)),
      construct: (target, given, subclass) => Reflect.construct(target, change(given), subclass),
    });
  }

  const urlAt = (position) => (given) => given.map((value, index) => (index === position ? placed(value) : value));

  for (const name of ['fetch', 'Request', 'WebSocket', 'EventSource', 'Worker', 'SharedWorker', 'Audio', 'open']) {
    wrap(window, name, urlAt(0));
  }
  wrap(XMLHttpRequest.prototype, 'open', urlAt(1));
  wrap(Navigator.prototype, 'sendBeacon', urlAt(0));
  wrap(History.prototype, 'pushState', urlAt(2));
  wrap(History.prototype, 'replaceState', urlAt(2));
  wrap(window.ServiceWorkerContainer?.prototype, 'register', ([url, options]) => [
    placed(url),
    { ...options, scope: placed(options?.scope) },
  ]);

  const ATTRIBUTES = ['src', 'href', 'action', 'formaction', 'poster', 'data', 'srcset'];

  // An absolute URL that the gateway has left in a page is meant to lead out of the mount.
  function placedIn(element, name, value) {
    if (typeof value !== 'string' || !ATTRIBUTES.includes(name)) return value;
    if (name === 'srcset') return value.replace(/(?<=^|,\s|^\s+)\/[^\s,]+/g, placed);
    return /^\/(?!\/)/.test(value) && (name !== 'data' || element.localName === 'object') ? placed(value) : value;
  }

  // A form's fields can hide its own methods.
  const { getAttribute, setAttribute, querySelectorAll } = Element.prototype;

  function mend(element) {
    for (const name of ATTRIBUTES) {
      const value = getAttribute.call(element, name);
      const wanted = placedIn(element, name, value);
      if (wanted !== value) setAttribute.call(element, name, wanted);
    }
  }

  // These load at once, before an observer is told. A link does not, and routers use one to take paths apart.
  wrap(Element.prototype, 'setAttribute', (given, element) =>
    given.map((value, index) => (index === 1 && element.localName !== 'a' ? placedIn(element, given[0], value) : value)),
  );
  const SETTERS = { Image: 'src', Script: 'src', IFrame: 'src', Media: 'src', Source: 'src', Link: 'href', Form: 'action' };
  for (const [type, name] of Object.entries(SETTERS)) {
    const { prototype } = window[`HTML${type}Element`];
    const property = Object.getOwnPropertyDescriptor(prototype, name);
    wrap(property, 'set', urlAt(0));
    Object.defineProperty(prototype, name, property);
  }

  const selector = ATTRIBUTES.map((name) => `[${name}]`).join();
  const observer = new MutationObserver((changes) => {
    for (const change of changes) {
      for (const node of change.type === 'attributes' ? [change.target] : change.addedNodes) {
        if (node instanceof Element) [node, ...querySelectorAll.call(node, selector)].forEach(mend);
      }
    }
  });
  observer.observe(document, { subtree: true, childList: true, attributeFilter: ATTRIBUTES });

  // An assignment to location cannot be wrapped.
  window.navigation?.addEventListener('navigate', (event) => {
    const { url, sameDocument } = event.destination;
    const byScript = !event.userInitiated && !event.sourceElement && !event.formData && event.downloadRequest === null;
    if (!byScript || sameDocument || !/push|replace/.test(event.navigationType) || placed(url) === url) return;
    event.preventDefault();
    setTimeout(() => location[event.navigationType === 'push' ? 'assign' : 'replace'](placed(url)));
  });
})();
