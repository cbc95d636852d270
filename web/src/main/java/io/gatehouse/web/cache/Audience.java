package io.gatehouse.web.cache;

import io.gatehouse.config.condition.Source;
import io.gatehouse.tokens.SecToken;
import io.gatehouse.web.component.Commons;
import io.gatehouse.web.cookie.CookieJar;
import io.gatehouse.web.http.Cookies;
import io.gatehouse.web.http.Environment;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.session.Session;
import io.gatehouse.web.session.SessionWatch;

/** How likely it is that a response was made for one person. Later constants are more personal. */
enum Audience {
    ANONYMOUS,
    /** The application may have a login of its own. */
    WITH_COOKIES,
    IDENTIFIED;

    static Audience of(Exchange exchange, Commons commons) {
        if (exchange.provides(Source.AUTH)
                || exchange.request().getHeader("Authorization") != null
                || exchange.headers().has(SecToken.HEADER)
                || !Environment.clientCertificates(exchange).isEmpty()
                || Session.of(exchange).filter(Audience::standsForSomebody).isPresent()) {
            return IDENTIFIED;
        }
        for (Cookies.Pair cookie : Cookies.read(exchange.headers())) {
            if (!commons.isReserved(cookie.name())) {
                return WITH_COOKIES;
            }
        }
        return ANONYMOUS;
    }

    private static boolean standsForSomebody(Session session) {
        return !session.startingWith(SessionWatch.LOGIN_PREFIX).isEmpty() || CookieJar.holdsAny(session);
    }

    Audience orMore(Audience other) {
        return compareTo(other) >= 0 ? this : other;
    }
}
