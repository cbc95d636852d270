package io.gatehouse.web.feature.cache;

import io.gatehouse.config.condition.Source;
import io.gatehouse.http.Cookies;
import io.gatehouse.tokens.SecToken;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.cookie.CookieJar;
import io.gatehouse.web.core.exchange.Environment;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.LoginAttributes;
import io.gatehouse.web.core.session.Session;

/** How likely it is that a response was made for one person. Later constants are more personal. */
enum Audience {
    ANONYMOUS,
    /** The application may have a login of its own. */
    WITH_COOKIES,
    IDENTIFIED;

    static Audience of(Exchange exchange, Registry registry) {
        if (exchange.provides(Source.AUTH)
                || exchange.request().getHeader("Authorization") != null
                || exchange.headers().has(SecToken.HEADER)
                || !Environment.clientCertificates(exchange).isEmpty()
                || Session.of(exchange).filter(Audience::standsForSomebody).isPresent()) {
            return IDENTIFIED;
        }
        for (Cookies.Pair cookie : Cookies.read(exchange.headers())) {
            if (!registry.isReserved(cookie.name())) {
                return WITH_COOKIES;
            }
        }
        return ANONYMOUS;
    }

    private static boolean standsForSomebody(Session session) {
        return !session.startingWith(LoginAttributes.PREFIX).isEmpty() || CookieJar.holdsAny(session);
    }

    Audience orMore(Audience other) {
        return compareTo(other) >= 0 ? this : other;
    }
}
