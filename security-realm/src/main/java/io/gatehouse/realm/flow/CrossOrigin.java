package io.gatehouse.realm.flow;

import java.net.URL;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Tells a forged form from a real one by what the browser says of its origin. It needs no token and no state. */
public final class CrossOrigin {
    private static final Pattern URL = Pattern.compile("(?i)https?://([^/?#]*).*");

    private CrossOrigin() {}

    /** Whether a page of another origin made the browser send the request. Programs send none of these headers. */
    public static boolean test(Function<String, Optional<String>> headers, String ownAuthority) {
        return headers.apply("Sec-Fetch-Site")
                .map(site -> !site.equals("same-origin") && !site.equals("none"))
                .or(() -> headers.apply("Origin")
                        .or(() -> headers.apply("Referer"))
                        .map(URL::matcher)
                        .map(url -> !url.matches()
                                || !withoutUsualPort(url.group(1)).equalsIgnoreCase(withoutUsualPort(ownAuthority))))
                .orElse(false);
    }

    private static String withoutUsualPort(String authority) {
        return authority.replaceFirst(":(80|443)$", "");
    }
}
