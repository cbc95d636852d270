package io.gatehouse.web.feature.login;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.Cookies;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.cookie.CookieSpec;
import io.gatehouse.web.core.exchange.Exchange;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** SendLoginCookie: a cookie that outlives the session, and so tells a timeout from a logout. */
final class LoginCookie {
    private static final Parameter<Boolean> ENABLED = Parameter.of(
                    "SendLoginCookie",
                    BOOLEAN,
                    "Sets a cookie to login or logout, by which the login page can say that a session timed out.")
            .byDefault("false");
    private static final Parameter<String> NAME = Parameter.of(
                    "SendLoginCookie.CookieName", ValueTypes.TOKEN, "Its name.")
            .byDefault("IW4Login");
    private static final Parameter<String> DOMAIN =
            Parameter.of("SendLoginCookie.CookieDomain", CookieSpec.DOMAIN, "Its domain.");
    private static final Parameter<Boolean> HTTP_ONLY = Parameter.of(
                    "SendLoginCookie.CookieHttpOnly", BOOLEAN, "Hides it from scripts.")
            .byDefault("true");
    private static final Parameter<Boolean> SECURE = Parameter.of(
                    "SendLoginCookie.CookieSecure", BOOLEAN, "Keeps it to HTTPS.")
            .byDefault("true");
    private static final Parameter<Duration> MAX_AGE = Parameter.of(
                    "SendLoginCookie.CookieMaxAge",
                    ValueTypes.seconds(0, 400_000_000),
                    "How long it lasts; 0 until the browser closes.")
            .byDefault("31536000");
    private static final Parameter<List<String>> EXTRAS = Parameter.of(
                    "SendLoginCookie.ExtraAttributes", CookieSpec.EXTRAS, "Further attributes.")
            .byDefault("");
    static final List<Parameter<?>> PARAMETERS = List.of(ENABLED, NAME, DOMAIN, HTTP_ONLY, SECURE, MAX_AGE, EXTRAS);

    private final Optional<CookieSpec> cookie;
    private final Optional<Duration> maxAge;
    private final Clock clock;

    LoginCookie(Setup setup) {
        cookie = Optional.of(new CookieSpec(
                        setup.get(NAME),
                        "/",
                        setup.find(DOMAIN),
                        setup.get(SECURE),
                        setup.get(HTTP_ONLY),
                        setup.get(EXTRAS)))
                .filter(any -> setup.get(ENABLED));
        maxAge = setup.find(MAX_AGE).filter(age -> !age.isZero());
        clock = setup.services().clock();
        cookie.ifPresent(spec -> setup.registry().reserveCookie(spec.name()));
    }

    void set(Exchange exchange, String value) {
        cookie.ifPresent(spec -> exchange.reply().setOwnCookie(spec.line(value, maxAge, clock.instant())));
    }

    boolean saysLoggedIn(Exchange exchange) {
        return cookie.filter(
                        spec -> Cookies.values(exchange.headers(), spec.name()).contains("login"))
                .isPresent();
    }
}
