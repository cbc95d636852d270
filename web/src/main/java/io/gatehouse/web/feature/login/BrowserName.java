package io.gatehouse.web.feature.login;

import java.util.List;
import java.util.Optional;

/** A User-Agent in a few words, by which people know their own devices. */
final class BrowserName {
    /** Each browser also names those after it. */
    private static final List<String> BROWSERS = List.of(
            "Edg=Edge",
            "OPR/=Opera",
            "Firefox/=Firefox",
            "FxiOS/=Firefox",
            "CriOS/=Chrome",
            "Chrome/=Chrome",
            "Safari/=Safari");

    private static final List<String> SYSTEMS = List.of(
            "Android=Android",
            "iPhone=iPhone",
            "iPad=iPad",
            "Windows=Windows",
            "Mac OS=macOS",
            "CrOS=ChromeOS",
            "Linux=Linux");

    private BrowserName() {}

    static String of(String userAgent) {
        return first(BROWSERS, userAgent).orElseGet(() -> userAgent.replaceFirst("(?s)^([\\w.-]{0,30}).*", "$1"))
                + first(SYSTEMS, userAgent).map(", "::concat).orElse("");
    }

    private static Optional<String> first(List<String> names, String userAgent) {
        return names.stream()
                .map(pair -> pair.split("="))
                .filter(pair -> userAgent.contains(pair[0]))
                .map(pair -> pair[1])
                .findFirst();
    }
}
