package io.gatehouse.web.feature.proxy.transport;

import io.gatehouse.config.diagnostic.InvalidValueException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One server of a back end. An IPv6 address stands in brackets. */
public record Address(String host, int port) {
    private static final Pattern FORM = Pattern.compile("(\\[[0-9a-fA-F:.]+]|[\\w.-]+):([1-9]\\d{0,4})");

    public static Address parse(String written) {
        Matcher form = FORM.matcher(written);
        if (!form.matches() || Integer.parseInt(form.group(2)) > 65_535) {
            throw new InvalidValueException("'" + written + "' is not host:port with a port from 1 to 65535");
        }
        return new Address(form.group(1).toLowerCase(Locale.ROOT), Integer.parseInt(form.group(2)));
    }

    /** As it stands in a Host header. */
    public String authority(boolean tls) {
        return port == (tls ? 443 : 80) ? host : toString();
    }

    @Override
    public String toString() {
        return host + ":" + port;
    }
}
