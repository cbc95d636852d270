package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.web.core.page.LogText;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Counts what one filter has refused on this node, or would have, by path and reason. */
public final class RefusedUrls {
    private static final int MAX_GROUPS = 1000;
    private static final int MAX_TEXT = 200;

    /** {@code path} has "..." for a token that did not open, and for the end of a very long path. */
    public record Group(String path, String reason, long count, Instant lastSeen) {
        /** The line for Encryption_PlainTextUrls that exempts this path. */
        public String exemption() {
            // A client chose the path: it must become neither a variable of the configuration nor a rule for queries.
            return "^" + LuaPattern.quote(path.replace("?", "%3F")).replace("{", "%{") + "$";
        }
    }

    private final Map<List<String>, Group> groups = new LinkedHashMap<>(16, 0.75f, true);

    /** Beyond the limit, the group that was least recently seen is forgotten. */
    synchronized Group count(String path, String reason, Instant now) {
        int token = LinkSyntax.findToken(path);
        Group one =
                new Group(shortened(token < 0 ? path : path.substring(0, token) + "..."), shortened(reason), 1, now);
        Group counted = groups.merge(
                List.of(one.path, one.reason), one, (old, same) -> new Group(one.path, one.reason, old.count + 1, now));
        if (groups.size() > MAX_GROUPS) {
            groups.remove(groups.keySet().iterator().next());
        }
        return counted;
    }

    private static String shortened(String text) {
        return LogText.of(text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) + "..." : text);
    }

    /** The most frequent first. */
    public synchronized List<Group> groups() {
        return groups.values().stream()
                .sorted(Comparator.comparingLong(group -> -group.count))
                .toList();
    }
}
