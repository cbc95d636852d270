package io.gatehouse.tokens;

import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The signed part of a token. */
public record TokenContent(Layout layout, ZonedDateTime signedAt, Duration timeToLive, Map<String, String> fields) {

    public TokenContent {
        fields = Collections.unmodifiableMap(new LinkedHashMap<>(fields));
    }

    public enum Layout {
        GENERIC("1.0"),
        TYPED("CSSO-1.0"),
        JWT("JWT");

        private final String version;

        Layout(String version) {
            this.version = version;
        }

        public String version() {
            return version;
        }

        public static Optional<Layout> of(String version) {
            return Arrays.stream(values())
                    .filter(layout -> layout.version.equals(version))
                    .findFirst();
        }
    }
}
