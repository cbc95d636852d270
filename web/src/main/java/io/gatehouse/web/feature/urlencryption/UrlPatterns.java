package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.config.pattern.LuaPattern;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lua patterns for URLs. Only one that asks for it sees the query, which a client could otherwise use to fit any. */
record UrlPatterns(List<LuaPattern> patterns) {
    /** {@code path} is decoded. */
    boolean test(String path, @Nullable String query) {
        for (LuaPattern pattern : patterns) {
            if (pattern.isFoundIn(
                    query != null && pattern.toString().contains("%?")
                            ? path.replace("?", "%3F") + "?" + query
                            : path.replace("?", "%3F"))) {
                return true;
            }
        }
        return false;
    }
}
