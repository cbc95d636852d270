package io.gatehouse.it.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Message;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openqa.selenium.json.Json;

/** An OpenID provider that says what a test tells it to. It is strict with its client, and a refresh token works once. */
public final class TestProvider implements AutoCloseable {
    public static final String CLIENT = "gate";
    public static final String SECRET = "s3cret +/=";
    static final TestIdentity KEY = TestIdentity.authority("provider", "RSA");
    static final TestIdentity OTHER_KEY = TestIdentity.authority("stranger", "RSA");

    final Backend server;
    public final String origin;
    /** Of whoever logs in next. A null value takes a claim away. */
    final Map<String, Object> claims = Collections.synchronizedMap(new HashMap<>());

    final Map<String, Object> metadata = new HashMap<>();
    final Map<String, Object> userInfo = new HashMap<>();
    final Map<String, Map<String, Object>> opaqueTokens = new HashMap<>();
    final Map<String, TestIdentity> published = new HashMap<>(Map.of("one", KEY));
    volatile String keyId = "one";
    volatile TestIdentity signer = KEY;
    volatile int tokenSeconds = 300;
    volatile boolean down;
    volatile boolean disabled;
    volatile boolean refreshesSparely;
    volatile Map<String, String> lastLogin = Map.of();

    private final Map<String, Map<String, String>> codes = new ConcurrentHashMap<>();
    private final Set<String> refreshTokens = ConcurrentHashMap.newKeySet();

    public TestProvider() throws IOException {
        this(new Backend(0), "http://127.0.0.1:");
    }

    TestProvider(Backend server, String beforePort) {
        this.server = server.answering(this::answer);
        origin = beforePort + server.port();
        Map.of(
                        "issuer",
                        "",
                        "authorization_endpoint",
                        "/authorize",
                        "token_endpoint",
                        "/token",
                        "jwks_uri",
                        "/keys",
                        "userinfo_endpoint",
                        "/me",
                        "end_session_endpoint",
                        "/end",
                        "introspection_endpoint",
                        "/introspect")
                .forEach((name, path) -> metadata.put(name, origin + path));
        claims.putAll(Map.of(
                "sub", "subject-1", "preferred_username", "carol", "groups", List.of("staff"), "sid", "session-1"));
    }

    /** Its element, open for children. A later attribute takes the place of a usual one. */
    String element(String name, String children, String... attributes) {
        Map<String, String> all = new TreeMap<>(
                Map.of("name", name, "issuer", origin, "clientId", CLIENT, "clientSecret", SECRET, "allow", "*"));
        Stream.of(attributes).map(pair -> pair.split("=", 2)).forEach(pair -> all.put(pair[0], pair[1]));
        return all.entrySet().stream()
                .map(each -> each.getKey() + "='" + each.getValue() + "'")
                .collect(Collectors.joining(" ", "<OpenIdProvider ", ">" + children + "</OpenIdProvider>"));
    }

    long calls(String path) {
        return server.requests().stream()
                .filter(request -> request.target().equals(path))
                .count();
    }

    static Map<String, String> fields(String encoded) {
        return Stream.of(encoded.substring(encoded.indexOf('?') + 1).split("&"))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[pair.length - 1], UTF_8)));
    }

    /** Where the provider sends a browser that has been sent to this URL. */
    public String visit(String url) {
        Map<String, String> query = fields(url);
        String state = "?state=" + query.get("state");
        if (url.contains("/end?")) {
            return query.get("post_logout_redirect_uri") + state;
        }
        assertThat(query)
                .containsEntry("response_type", "code")
                .containsEntry("client_id", CLIENT)
                .containsEntry("code_challenge_method", "S256");
        lastLogin = query;
        String code = UUID.randomUUID().toString();
        codes.put(code, query);
        return query.get("redirect_uri") + state + "&code=" + code;
    }

    private void answer(Backend.Call call) throws IOException, GeneralSecurityException {
        Message request = call.request();
        String path = request.target().split("\\?")[0];
        if (down) {
            call.reply(503, "down");
            return;
        }
        if (path.equals("/authorize")) {
            call.reply(200, "<a id=enter href='" + visit(request.target()) + "'>Enter</a>", "Content-Type: text/html");
            return;
        }
        if (request.method().equals("POST")
                && !Client.basic(CLIENT, URLEncoder.encode(SECRET, UTF_8))
                        .equals("Authorization: " + request.header("Authorization"))) {
            call.reply(401, "{\"error\":\"invalid_client\"}");
            return;
        }
        Map<String, ?> answer = switch (path) {
            case "/keys" ->
                Map.of(
                        "keys",
                        published.entrySet().stream()
                                .map(key -> publicKey(key.getKey(), key.getValue()))
                                .toList());
            case "/token" -> tokens(fields(request.body()));
            case "/me" -> with(Map.of("sub", claims.get("sub")), userInfo);
            case "/introspect" ->
                opaqueTokens.getOrDefault(fields(request.body()).get("token"), Map.of("active", false));
            default -> metadata;
        };
        call.reply(
                answer.containsKey("error") ? 400 : 200,
                Message.utf8(new Json().toJson(answer)),
                "Content-Type: application/json");
    }

    private Map<String, Object> tokens(Map<String, String> form) throws GeneralSecurityException {
        boolean refresh = form.get("grant_type").equals("refresh_token");
        Map<String, String> login = refresh ? Map.of() : codes.remove(form.get("code"));
        boolean good = refresh
                ? !disabled
                        && (refreshesSparely
                                ? refreshTokens.contains(form.get("refresh_token"))
                                : refreshTokens.remove(form.get("refresh_token")))
                : login != null
                        && login.get("redirect_uri").equals(form.get("redirect_uri"))
                        && login.get("code_challenge")
                                .equals(text(MessageDigest.getInstance("SHA-256")
                                        .digest(form.get("code_verifier").getBytes(UTF_8))));
        if (!good) {
            return Map.of("error", "invalid_grant");
        }
        Map<String, Object> given = new HashMap<>(Map.of(
                "access_token", "access-" + UUID.randomUUID(), "token_type", "Bearer", "expires_in", tokenSeconds));
        if (!refresh || !refreshesSparely) {
            String next = UUID.randomUUID().toString();
            refreshTokens.add(next);
            given.put("refresh_token", next);
            Map<String, Object> said =
                    new HashMap<>(refresh ? Map.of() : Map.of("nonce", login.get("nonce"), "auth_time", now()));
            said.putAll(claims);
            given.put("id_token", jwt(said));
        }
        return given;
    }

    static long now() {
        return Instant.now().getEpochSecond();
    }

    private static Map<String, Object> with(Map<String, ?> usual, Map<String, ?> given) {
        Map<String, Object> all = new HashMap<>(usual);
        all.putAll(given);
        all.values().removeIf(Objects::isNull);
        return all;
    }

    /** For the client and valid now, unless the claims say otherwise. */
    String jwt(Map<String, ?> given) {
        Map<String, Object> all =
                with(Map.of("iss", origin, "aud", CLIENT, "iat", now(), "exp", now() + 300), new HashMap<>(given));
        String signed = json(Map.of("alg", "RS256", "kid", keyId)) + "." + json(all);
        try {
            Signature signature = Signature.getInstance("SHA256withRSA");
            signature.initSign(signer.key());
            signature.update(signed.getBytes(UTF_8));
            return signed + "." + text(signature.sign());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    String logoutToken(Map<String, ?> whose) {
        return jwt(
                with(Map.of("events", Map.of("http://schemas.openid.net/event/backchannel-logout", Map.of())), whose));
    }

    private static Map<String, String> publicKey(String id, TestIdentity key) {
        byte[] modulus =
                ((RSAPublicKey) key.certificate().getPublicKey()).getModulus().toByteArray();
        return Map.of("kty", "RSA", "kid", id, "e", "AQAB", "n", text(Arrays.copyOfRange(modulus, 1, modulus.length)));
    }

    static String json(Map<String, ?> object) {
        return text(new Json().toJson(object).getBytes(UTF_8));
    }

    private static String text(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
