package io.gatehouse.web.core.component;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.http.HeaderText;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.tokens.SecToken;
import io.gatehouse.web.core.exchange.Exchange;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** What components announce to the whole gateway. Filled while a configuration is built, and only read afterwards. */
public final class Registry {
    /** No mapping sees a path that starts so. */
    public static final String RESERVED_PATH = "/_gatehouse/";

    private static final Pattern CLIENTS_OWN = Pattern.compile(
            "authorization|host|cookie|origin|referer|user-agent|cache-control|pragma|range|accept(-.*)?|content-.*|if-.*");

    private final Set<String> assertedHeaders =
            new HashSet<>(Set.of(SecToken.HEADER, "forwarded", "x-real-ip", "x-original-url", "x-rewrite-url"));
    private final Set<String> cookieNames = new HashSet<>();
    private final Map<String, Set<String>> linkParameters = new HashMap<>();
    private final Map<String, Consumer<StoredSession>> endListeners = new HashMap<>();
    private final Map<String, byte[]> scripts = new HashMap<>();
    private final Set<X509Certificate> signers = new LinkedHashSet<>();
    private final Map<String, Set<X509Certificate>> clientAuthorities = new HashMap<>();
    private final Set<SessionStore> stores = new LinkedHashSet<>();
    private final Map<String, Endpoint> endpoints = new HashMap<>();
    private final Set<String> namedRoles = new HashSet<>();

    /** Answers at a reserved path of the public ports, whatever the method. No filter runs before it. */
    @FunctionalInterface
    public interface Endpoint {
        void serve(Exchange exchange) throws IOException, ServletException;
    }

    /** A header that only the gateway may send. Standard headers are just replaced where they are delegated. */
    public void assertHeader(String name) {
        if (!CLIENTS_OWN.matcher(HeaderText.folded(name)).matches()) {
            assertedHeaders.add(HeaderText.folded(name));
        }
    }

    public boolean isAsserted(String header) {
        String folded = HeaderText.folded(header);
        return folded.startsWith("x-forwarded-") || assertedHeaders.contains(folded);
    }

    /** A cookie that no back end may see or set. */
    public void reserveCookie(String name) {
        cookieNames.add(name);
    }

    public boolean isReserved(String cookieName) {
        return cookieNames.contains(cookieName);
    }

    /** A parameter that a filter of this context adds to links in the browser. */
    public void reserveParameter(ContextConfig context, String name) {
        parametersOf(context).add(name);
    }

    /** A view, which is complete once the configuration has been built. */
    public Set<String> reservedParameters(ContextConfig context) {
        return Collections.unmodifiableSet(parametersOf(context));
    }

    private Set<String> parametersOf(ContextConfig context) {
        return linkParameters.computeIfAbsent(context.host() + context.path(), any -> new HashSet<>());
    }

    /** Called, on one node and in the background, for each ended session that has an attribute with this prefix. */
    public void onSessionEnd(String attributePrefix, Consumer<StoredSession> listener) {
        endListeners.put(attributePrefix, listener);
    }

    List<Consumer<StoredSession>> listenersFor(StoredSession ended) {
        return endListeners.entrySet().stream()
                .filter(listener ->
                        ended.attributes().keySet().stream().anyMatch(name -> name.startsWith(listener.getKey())))
                .map(Map.Entry::getValue)
                .toList();
    }

    /** Has a script served on the public ports. Returns its path, which changes with its content. */
    public String publishScript(String name, byte[] content) {
        String version = HexFormat.of().formatHex(Secrets.sha256(new String(content, ISO_8859_1)), 0, 8);
        String path = RESERVED_PATH + name + "-" + version + ".js";
        scripts.put(path, content);
        return path;
    }

    public Optional<byte[]> script(String path) {
        return Optional.ofNullable(scripts.get(path));
    }

    /** Has the listeners ask the clients of this context's host for a certificate of these authorities. */
    public void askForClientCertificates(ContextConfig context, Collection<X509Certificate> authorities) {
        clientAuthorities
                .computeIfAbsent(context.host(), any -> new HashSet<>())
                .addAll(authorities);
    }

    /** By the name of the host. */
    public Map<String, Set<X509Certificate>> clientAuthorities() {
        return Collections.unmodifiableMap(clientAuthorities);
    }

    /** A store for the reaper to look after. */
    public <T extends SessionStore> T reaped(T store) {
        stores.add(store);
        return store;
    }

    public Collection<SessionStore> stores() {
        return Collections.unmodifiableSet(stores);
    }

    /** A certificate whose key signs tokens, for the published key set. */
    public void publish(X509Certificate signer) {
        signers.add(signer);
    }

    public Set<X509Certificate> signers() {
        return Collections.unmodifiableSet(signers);
    }

    public void publishEndpoint(String path, Endpoint endpoint) {
        endpoints.put(path, endpoint);
    }

    public Optional<Endpoint> endpoint(String path) {
        return Optional.ofNullable(endpoints.get(path));
    }

    /** Roles that a filter asks for or forbids. */
    public void nameRoles(Collection<String> roles) {
        namedRoles.addAll(roles);
    }

    /** A view, which is complete once the configuration has been built. */
    public Set<String> namedRoles() {
        return Collections.unmodifiableSet(namedRoles);
    }
}
