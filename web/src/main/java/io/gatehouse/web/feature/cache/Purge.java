package io.gatehouse.web.feature.cache;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.persistence.cache.InvalidationLog;
import io.gatehouse.persistence.database.ConnectionPool;
import java.time.Clock;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An order to drop stored responses, with all their variants. Scheme and port do not matter. */
public final class Purge {

    private static final int MAX_LENGTH = 2000;
    private static final Pattern FORM =
            Pattern.compile("(?is)(?:https?://(\\[[^\\]/]*]|[^/:?*]+)(?::\\d*)?)?(/.*?)??(\\*?)");

    private final String text;
    private final String host;
    private final String target;
    private final boolean prefix;

    private Purge(String text, Matcher form) {
        this.text = text;
        this.host = requireNonNullElse(form.group(1), "").toLowerCase(Locale.ROOT);
        this.target = decoded(HeaderText.fromText(requireNonNullElse(form.group(2), "/")));
        this.prefix = !form.group(3).isEmpty();
    }

    /** A URL, or a path on any host. A star at the end stands for any rest. Throws {@link InvalidValueException}. */
    public static Purge parse(String written) {
        String text = written.strip();
        if (text.length() > MAX_LENGTH) {
            throw new InvalidValueException("the address is longer than " + MAX_LENGTH + " characters");
        }
        Matcher form = FORM.matcher(text);
        if (text.isEmpty() || text.chars().anyMatch(Character::isISOControl) || !form.matches()) {
            throw new InvalidValueException("give a URL, a path that starts with /, or * for everything");
        }
        return new Purge(text, form);
    }

    private static String decoded(String raw) {
        return PercentCoding.text(PercentCoding.decode(raw, false));
    }

    /** {@code url} is a key of the cache. */
    boolean covers(String url) {
        int authority = url.indexOf("://") + "://".length();
        int path = url.indexOf('/', authority);
        String its = decoded(url.substring(path));
        return (prefix ? its.startsWith(target) : its.equals(target))
                && (host.isEmpty()
                        || url.substring(authority, path)
                                .replaceFirst("\\.?(:\\d+)?$", "")
                                .equals(host));
    }

    /** Tells every node, also one that is cut off or stopped just now. */
    public void announce(ConnectionPool pool, Clock clock) {
        new InvalidationLog(pool).add(new InvalidationLog.Invalidation(clock.millis(), 0, text, Set.of()));
    }

    @Override
    public String toString() {
        return text;
    }
}
