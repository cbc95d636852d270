package io.gatehouse.web.core.cookie;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.HeaderText;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The attributes of a cookie that the gateway sets. */
public record CookieSpec(
        String name, String path, Optional<String> domain, boolean secure, boolean httpOnly, List<String> extras) {
    public static final ValueType<String> DOMAIN = ValueTypes.matching("domain name", "[\\w.-]+");
    public static final ValueType<List<String>> EXTRAS = ValueTypes.matching(
                    "cookie attribute, name[:value]", "[\\w-]+(\\s*[:=][ -:<-~]*)?")
            .map(text -> text.replaceFirst("\\s*[:=]\\s*", "="))
            .lines();

    /** SameSite is Lax unless an extra attribute sets it. */
    public String line(String value, Optional<Duration> maxAge, Instant now) {
        List<String> parts = new ArrayList<>(List.of(name + "=" + value, "Path=" + path));
        domain.ifPresent(given -> parts.add("Domain=" + given));
        maxAge.ifPresent(age -> {
            parts.add("Max-Age=" + age.toSeconds());
            parts.add("Expires=" + HeaderText.date(age.isZero() ? Instant.EPOCH : now.plus(age)));
        });
        if (secure) {
            parts.add("Secure");
        }
        if (httpOnly) {
            parts.add("HttpOnly");
        }
        parts.addAll(extras);
        if (extras.stream().noneMatch(extra -> extra.toLowerCase(Locale.ROOT).startsWith("samesite"))) {
            parts.add("SameSite=Lax");
        }
        return String.join("; ", parts);
    }

    public String removal() {
        return line("", Optional.of(Duration.ZERO), Instant.EPOCH);
    }
}
