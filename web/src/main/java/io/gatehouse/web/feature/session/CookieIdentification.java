package io.gatehouse.web.feature.session;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.Cookies;
import io.gatehouse.http.Refusal;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.cookie.CookieSpec;
import io.gatehouse.web.core.exchange.Exchange;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** A random cookie that only the gateway issues. The store sees its hash. */
final class CookieIdentification implements Identification {
    static final Parameter<String> NAME = Parameter.of("Cookie.Name", ValueTypes.TOKEN, "The cookie's name.");
    static final Parameter<Boolean> HTTP_ONLY = Parameter.of(
                    "Cookie.HttpOnly", BOOLEAN, "Hides the cookie from scripts.")
            .byDefault("true")
            .secure("true");
    static final Parameter<String> DOMAIN =
            Parameter.of("Cookie.Domain", CookieSpec.DOMAIN, "Shares the cookie with a whole domain.");
    static final Parameter<String> PATH = Parameter.of(
                    "Cookie.Path", ValueTypes.matching("path", "/[!-:<-~]*"), "The cookie's path.")
            .byDefault("/");
    static final Parameter<Boolean> SECURE = Parameter.of("Cookie.Secure", BOOLEAN, "Keeps the cookie to HTTPS.")
            .byDefault("true")
            .secure("true");
    static final Parameter<List<String>> EXTRAS = Parameter.of(
                    "Cookie.ExtraAttributes", CookieSpec.EXTRAS, "Further attributes. SameSite is Lax unless set here.")
            .byDefault("");
    static final Parameter<Boolean> PERSISTENT = Parameter.of(
                    "Cookie.Persistent",
                    BOOLEAN,
                    "Lets the cookie outlive the browser, to the end of the session's lifetime.")
            .byDefault("false");
    static final Parameter<Conditional<Integer>> ON_INVALID = Parameter.of(
                    "Cookie.OnInvalid",
                    ValueTypes.STATUS,
                    "The status for a cookie that leads to no session; the cookie is removed.")
            .conditional();
    static final Parameter<Integer> GRACE = Parameter.of(
                    "Cookie.KeepOldCookieTimeout",
                    ValueTypes.integer(0, 10),
                    "Seconds for which a replaced cookie still works.")
            .byDefault("0");
    static final List<Parameter<?>> PARAMETERS =
            List.of(NAME, HTTP_ONLY, DOMAIN, PATH, SECURE, EXTRAS, PERSISTENT, ON_INVALID, GRACE);

    /** The format's number and 256 random bits. */
    private static final int LENGTH = 44;
    /** A browser may hold the same name for several paths and domains. */
    private static final int MAX_TRIED = 4;

    private final CookieSpec cookie;
    private final String scope;
    private final boolean persistent;
    private final Conditional<Integer> onInvalid;
    private final int grace;
    private final Clock clock;

    CookieIdentification(Setup setup, String applicationId) {
        cookie = new CookieSpec(
                setup.get(NAME),
                setup.get(PATH),
                setup.find(DOMAIN),
                setup.get(SECURE),
                setup.get(HTTP_ONLY),
                setup.get(EXTRAS));
        scope = applicationId + "\n" + cookie.name() + "\n";
        persistent = setup.get(PERSISTENT);
        onInvalid = setup.get(ON_INVALID);
        grace = setup.get(GRACE);
        clock = setup.services().clock();
        setup.registry().reserveCookie(cookie.name());
    }

    @Override
    public Optional<Found> find(Exchange exchange, SessionStore store) {
        List<String> values = Cookies.values(exchange.headers(), cookie.name());
        for (String value : values.subList(0, Math.min(values.size(), MAX_TRIED))) {
            if (value.length() == LENGTH && value.charAt(0) == '1') {
                String key = keyOf(value);
                Optional<StoredSession> session =
                        store.findByKey(key).filter(found -> SessionKeys.honours(found, key, clock.millis()));
                if (session.isPresent()) {
                    exchange.setAttribute("bcx.servlet.session.SessionCookie", value);
                    return Optional.of(new Found(session.get(), key));
                }
            }
        }
        if (!values.isEmpty()) {
            onInvalid.first(exchange).ifPresent(status -> {
                forget(exchange);
                throw new Refusal(status, "The session has ended. Please load the page again.");
            });
        }
        return Optional.empty();
    }

    @Override
    public Optional<Issue> issue(Exchange exchange) {
        String value = "1" + Secrets.randomText(32);
        return Optional.of(new Issue(keyOf(value), session -> {
            Instant now = clock.instant();
            Duration left = Duration.ofSeconds(
                    Math.max(1, session.createdAt() + session.timeouts().lifetime() - now.getEpochSecond()));
            exchange.reply().setOwnCookie(cookie.line(value, persistent ? Optional.of(left) : Optional.empty(), now));
        }));
    }

    @Override
    public OptionalInt graceAfterRenewal() {
        return OptionalInt.of(grace);
    }

    @Override
    public void forget(Exchange exchange) {
        exchange.reply().setOwnCookie(cookie.removal());
    }

    private String keyOf(String value) {
        return Secrets.text(Secrets.sha256(scope + value));
    }
}
