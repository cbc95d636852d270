package io.gatehouse.web.feature.login.render;

import io.gatehouse.config.declaration.FromFile;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.web.core.page.Html;
import io.gatehouse.web.core.page.Pages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The operator's name, logo and colour on the built-in pages. {@code logo} is a data URL. */
public record Brand(Optional<String> name, Optional<String> logo, Optional<String> colour) {
    private static final int MAX_LOGO_BYTES = 100 << 10;
    private static final Map<String, String> IMAGES =
            Map.of("svg", "svg+xml", "png", "png", "jpg", "jpeg", "jpeg", "jpeg", "webp", "webp");

    /** Above this luminance, black text has more contrast than white. */
    private static final double LIGHT = 0.179;

    static final Parameter<String> NAME = Parameter.of(
            "Brand.Name", ValueTypes.TEXT, "The operator's name, on the login pages and the account page.");
    static final Parameter<FromFile<String>> LOGO = Parameter.of(
            "Brand.Logo",
            ValueTypes.FILE.map(Brand::read),
            "An SVG, PNG, JPEG or WebP file of up to 100 KB, shown above it.");
    static final Parameter<String> COLOUR = Parameter.of(
            "Brand.Color",
            ValueTypes.matching("colour such as #1d5aa6", "#\\p{XDigit}{6}"),
            "The colour of the buttons.");

    Brand(Settings settings) {
        this(settings.find(NAME), settings.find(LOGO).map(FromFile::content), settings.find(COLOUR));
    }

    private static FromFile<String> read(Path file) {
        String type = IMAGES.get(file.toString().replaceFirst(".*\\.", "").toLowerCase(Locale.ROOT));
        try {
            if (type == null || Files.size(file) > MAX_LOGO_BYTES) {
                throw new InvalidValueException(file + " is not an SVG, PNG, JPEG or WebP file of up to 100 KB");
            }
            return new FromFile<>(
                    file,
                    "data:image/" + type + ";base64," + Base64.getEncoder().encodeToString(Files.readAllBytes(file)));
        } catch (IOException e) {
            throw new InvalidValueException(file + " cannot be read");
        }
    }

    /** {@code content} is HTML, and {@code title} a label. The page is ASCII. */
    public String frame(Texts texts, String title, String content) {
        return Pages.frame(
                texts.language(),
                texts.get(title) + name.map(" - "::concat).orElse(""),
                style(),
                logo.map(url -> "<img class=\"logo\" alt=\"\" src=\"" + url + "\">")
                                .orElse(Pages.MARK)
                        + name.map(text -> "<p class=\"status\">" + Html.escape(text) + "</p>")
                                .orElse("") + "\n" + content);
    }

    /** The Content-Security-Policy of such a page. */
    public String policy(String nonce) {
        return Pages.policy(style(), nonce);
    }

    private String style() {
        return colour.map(value -> ":root { --brand: %s; --on-brand: %s; }"
                        .formatted(value, luminance(value) > LIGHT ? "#000" : "#fff"))
                .orElse("");
    }

    /** As WCAG defines it. */
    private static double luminance(String colour) {
        double[] weights = {0.2126, 0.7152, 0.0722};
        return IntStream.range(0, 3)
                .mapToDouble(part -> {
                    double value = Integer.parseInt(colour, 1 + 2 * part, 3 + 2 * part, 16) / 255.0;
                    return weights[part] * (value <= 0.04045 ? value / 12.92 : Math.pow((value + 0.055) / 1.055, 2.4));
                })
                .sum();
    }
}
