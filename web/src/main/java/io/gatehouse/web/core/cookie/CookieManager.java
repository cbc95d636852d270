package io.gatehouse.web.core.cookie;

import io.gatehouse.http.Cookies;
import io.gatehouse.http.Headers;
import io.gatehouse.http.SetCookie;
import io.gatehouse.web.core.cookie.CookieRules.Action;
import io.gatehouse.web.core.session.Session;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Applies cookie rules to a request and its response, for a connector or for the CookieCacheFilter. */
public final class CookieManager {
    private final CookieRules rules;
    private final CookieJar jar;
    private final Clock clock;

    public CookieManager(CookieRules rules, String jarName, Clock clock) {
        this.rules = rules;
        this.jar = new CookieJar(jarName);
        this.clock = clock;
    }

    /** {@code spared} cookies pass whatever the rules say. Returns the stored cookies that it has added. */
    public List<Cookies.Pair> toBackend(
            Headers headers, String path, Optional<Session> session, Predicate<Cookies.Pair> spared) {
        if (rules.allowsAll()) {
            return List.of();
        }
        List<Cookies.Pair> stored =
                session.map(own -> jar.matching(own, path, clock.instant())).orElse(List.of());
        Stream<Cookies.Pair> passing = Cookies.read(headers).stream()
                .filter(pair -> spared.test(pair)
                        || switch (rules.actionFor(pair.name())) {
                            case ALLOW -> true;
                            case RETAIN ->
                                stored.stream().noneMatch(kept -> kept.name().equals(pair.name()));
                            case BLOCK, STORE -> false;
                        });
        Cookies.write(headers, Stream.concat(stored.stream(), passing).toList());
        return stored;
    }

    public void fromBackend(Headers headers, String path, Optional<Session> session) {
        if (!rules.allowsAll()) {
            headers.rewrite(
                    SetCookie.HEADER,
                    line -> Optional.of(line).filter(any -> passes(SetCookie.parse(line), path, session)));
        }
    }

    private boolean passes(SetCookie cookie, String path, Optional<Session> session) {
        Action action = rules.actionFor(cookie.name());
        if (action == Action.STORE
                || (action == Action.RETAIN
                        && session.filter(Session::willExist).isPresent())) {
            Instant now = clock.instant();
            StoredCookie stored = StoredCookie.of(cookie, path, now);
            jar.put(session.orElseThrow(Session::missing), stored, now);
            // The client may hold a copy from before its session, which must go too.
            return action == Action.RETAIN && stored.isExpired(now);
        }
        return action != Action.BLOCK;
    }
}
