package io.gatehouse.web.core.body;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.Headers;
import io.gatehouse.http.Origin;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.component.Registry;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * A script that the gateway puts into pages. The built-in one serves every feature: its data attributes say which
 * parts of it run.
 *
 * @param hash as the integrity attribute writes it
 */
public record PageScript(String path, String hash) {
    private static final Set<String> PAGES = Set.of("document", "iframe", "frame", "object", "embed");

    public static PageScript builtIn(Registry registry) {
        // A later part wraps an earlier one, so a URL is moved into its mount before it gets its id.
        return of(registry, "page", read("csrf.js") + read("mount.js"));
    }

    public static PageScript of(Registry registry, String name, String source) {
        return new PageScript(
                registry.publishScript(name, source.getBytes(UTF_8)),
                "sha256-" + Base64.getEncoder().encodeToString(Secrets.sha256(source)));
    }

    private static String read(String name) {
        try (InputStream in = requireNonNull(PageScript.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** What a script fetches is data, or part of a page that has the script already. */
    public static boolean isForPage(Headers request) {
        if (request.has("Sec-Fetch-Dest")) {
            return PAGES.containsAll(request.tokens("Sec-Fetch-Dest"))
                    || request.tokens("Sec-Fetch-Mode").contains("navigate");
        }
        // Over plain HTTP a browser shows it only by what it accepts.
        return !request.tokens("X-Requested-With").contains("xmlhttprequest")
                && (requireNonNullElse(request.joined("Accept"), "html").contains("html") || !request.has("Referer"));
    }

    /** Keeps a cache from showing a copy without the script as a page. */
    public static void vary(Headers response) {
        if (!response.tokens("Vary").contains("sec-fetch-dest")) {
            response.add("Vary", "Sec-Fetch-Dest, X-Requested-With, Accept");
        }
    }

    /** For a response that only this client gets. */
    public ScriptInjector withNonce(Origin origin, Headers response, Map<String, String> data) {
        String nonce = Secrets.randomText(12);
        ContentSecurityPolicy.allow(response, origin.url() + path, "nonce-" + nonce);
        return injector(response, "nonce", nonce, data);
    }

    /** For a response that may be shared, where a nonce would be no secret. */
    public ScriptInjector withHash(Origin origin, Headers response, Map<String, String> data) {
        ContentSecurityPolicy.allow(response, origin.url() + path, hash);
        return injector(response, "integrity", hash, data);
    }

    private ScriptInjector injector(Headers response, String proof, String value, Map<String, String> data) {
        Map<String, String> attributes = new LinkedHashMap<>(Map.of(proof, value));
        new TreeMap<>(data).forEach((name, text) -> attributes.put("data-" + name, text));
        return new ScriptInjector(path, attributes, BodyRewriting.isXml(response));
    }
}
