package io.gatehouse.web.feature.login;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.RequestBody;
import io.gatehouse.http.parameters.Field;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.realm.flow.CrossOrigin;
import io.gatehouse.web.core.exchange.Exchange;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** What a request means to a login dialogue. */
final class LoginRequest {
    /** Query parameters without a value that belong to the dialogue. */
    static final List<String> MARKERS = List.of("login", "stepup", "unlock");

    static final String LOGOUT = "logout";
    static final String CHANGE_PASSWORD = "changepassword";

    private static final int MAX_FORM_BYTES = 16_384;
    private static final Pattern SECRET_FIELD = Pattern.compile("isiweb(userid|passwd|otp|passkey|newpw[12])");

    private final Exchange exchange;
    private final List<Field> query;

    LoginRequest(Exchange exchange) {
        this.exchange = exchange;
        this.query = exchange.target().query() == null
                ? List.of()
                : exchange.parameters().inQuery();
    }

    boolean has(String marker) {
        return query.contains(new Field(marker, ""));
    }

    boolean hasMarker() {
        return !query.isEmpty() && MARKERS.stream().anyMatch(this::has);
    }

    Optional<String> inQuery(String name) {
        return RequestParameters.valueIn(query, name);
    }

    /** Whether the request holds fields of a login form, in its query or in a small form body. */
    boolean hasCredentials() {
        return hasCredentials(query) || hasCredentials(form());
    }

    static boolean hasCredentials(List<Field> fields) {
        return fields.stream().anyMatch(field -> isSecretField(field.name()));
    }

    static boolean isSecretField(String name) {
        return name.startsWith("isiweb") && SECRET_FIELD.matcher(name).matches();
    }

    List<Field> query() {
        return query;
    }

    /** The fields of a body that could be a login form. A larger one is the application's, and is not touched. */
    List<Field> form() {
        RequestBody body = exchange.body();
        boolean form = !body.isEmpty()
                && List.of("POST", "PUT").contains(exchange.method())
                && !exchange.headers().has("Content-Encoding")
                && HeaderText.mediaType(exchange.headers().first("Content-Type"))
                        .equals(UrlEncoded.MEDIA_TYPE);
        return form && body.fitsIn(MAX_FORM_BYTES)
                ? UrlEncoded.parse(new String(body.bytes(MAX_FORM_BYTES), ISO_8859_1))
                : List.of();
    }

    /** A call by a script or program that would not show a page to anyone. */
    boolean isFromScript() {
        Headers headers = exchange.headers();
        String mode = headers.first("Sec-Fetch-Mode");
        String accepted = requireNonNullElse(headers.joined("Accept"), "*/*");
        return (mode != null && !mode.equals("navigate"))
                || "XMLHttpRequest".equalsIgnoreCase(headers.first("X-Requested-With"))
                || headers.tokens("Upgrade").contains("websocket")
                || (!accepted.contains("html") && (accepted.contains("json") || accepted.contains("event-stream")));
    }

    boolean isCrossOrigin() {
        return CrossOrigin.test(
                name -> Optional.ofNullable(exchange.headers().first(name)),
                exchange.origin().authority());
    }

    /** The same, but a sibling under the same domain does not count. */
    boolean isCrossSite() {
        return isCrossOrigin() && !"same-site".equals(exchange.headers().first("Sec-Fetch-Site"));
    }
}
