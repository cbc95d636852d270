package io.gatehouse.admin.frame;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Named;
import java.net.URLEncoder;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.Collection;
import java.util.Locale;

/** How pages write values. */
@Named("fmt")
@ApplicationScoped
public class Format {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss 'UTC'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    public String url(String value) {
        return URLEncoder.encode(value, UTF_8);
    }

    /** An address whose content is this text, for a link that downloads it. */
    public String dataUrl(String text) {
        return "data:application/octet-stream;base64," + Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
    }

    public String time(Instant time) {
        return TIME.format(time);
    }

    public String number(long number) {
        return String.format(Locale.ENGLISH, "%,d", number);
    }

    public String count(long number, String noun) {
        return number(number) + " " + noun + (number == 1 ? "" : "s");
    }

    public String decimal(double number) {
        return String.format(Locale.ENGLISH, number < 100 ? "%.1f" : "%,.0f", number);
    }

    public String percent(long part, long whole) {
        return whole == 0 ? "–" : decimal(100.0 * part / whole) + " %";
    }

    public String bytes(long bytes) {
        return bytes < 1 << 20 ? decimal(bytes / 1024.0) + " KB" : decimal(bytes / (double) (1 << 20)) + " MB";
    }

    public String list(Collection<String> items) {
        return String.join(", ", items);
    }

    /** A constant's name as a label. */
    public String word(Enum<?> constant) {
        return constant.name().charAt(0)
                + constant.name().substring(1).toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
