package io.gatehouse.web.core.cookie;

import io.gatehouse.http.Cookies;
import io.gatehouse.http.Refusal;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.session.Session;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One component's cookies in a session. Each is an attribute of its own, so parallel responses lose none. */
public record CookieJar(String name) {
    private static final String PREFIX = "@cookie/";
    private static final int MAX_COOKIES = 150;
    private static final int MAX_NAME_IN_ATTRIBUTE = 120;

    /** The jars of the filters that a request has passed. */
    public record Passed(List<String> names) {}

    /** Whether any component keeps cookies in this session. */
    public static boolean holdsAny(Session session) {
        return !session.startingWith(PREFIX).isEmpty();
    }

    private String prefix() {
        return PREFIX + name + "/";
    }

    /** The longest path first, as browsers send them. */
    List<Cookies.Pair> matching(Session session, String path, Instant now) {
        return pairs(
                session.startingWith(prefix()).values().stream(),
                cookie -> !cookie.isExpired(now) && cookie.isFor(path));
    }

    /** Whatever their path. */
    public List<Cookies.Pair> everything(StoredSession session, Instant now) {
        return pairs(
                session.attributes().entrySet().stream()
                        .filter(attribute -> attribute.getKey().startsWith(prefix()))
                        .map(Map.Entry::getValue),
                cookie -> !cookie.isExpired(now));
    }

    private static List<Cookies.Pair> pairs(Stream<String> attributes, Predicate<StoredCookie> wanted) {
        return attributes
                .map(StoredCookie::decode)
                .filter(wanted)
                .sorted(Comparator.comparingInt(cookie -> -cookie.path().length()))
                .map(cookie -> Cookies.Pair.of(cookie.name(), cookie.value()))
                .toList();
    }

    void put(Session session, StoredCookie cookie, Instant now) {
        session.startingWith(prefix()).forEach((attribute, value) -> {
            if (StoredCookie.decode(value).isExpired(now)) {
                session.set(attribute, null);
            }
        });
        // The name ends the attribute's, so that ForcedParameterNames can name the cookie.
        String attribute = prefix() + Secrets.shortHash(cookie.path() + " " + cookie.name(), 9) + "/"
                + cookie.name().substring(0, Math.min(cookie.name().length(), MAX_NAME_IN_ATTRIBUTE));
        session.set(attribute, cookie.isExpired(now) ? null : cookie.encode());
        if (session.startingWith(prefix()).size() > MAX_COOKIES) {
            session.set(attribute, null);
            throw new Refusal(502, "The application has set more than " + MAX_COOKIES + " cookies.");
        }
    }
}
