package io.gatehouse.web.feature.login.render;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.Html;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The built-in texts in one language. A label that is no key is its own text. */
public record Texts(String language, Properties texts) {
    private static final Map<String, Texts> BUILT_IN =
            Stream.of("en", "de", "fr", "it").collect(Collectors.toUnmodifiableMap(language -> language, Texts::load));

    private static Texts load(String language) {
        try (Reader reader = new InputStreamReader(
                requireNonNull(Texts.class.getResourceAsStream("texts_" + language + ".properties")), UTF_8)) {
            Properties texts = new Properties();
            texts.load(reader);
            return new Texts(language, texts);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The languages that the user wants, the favourite first, as lower-case codes. */
    static List<String> wanted(Optional<String> asked, Headers headers) {
        Stream<String> accepted = headers.tokens("Accept-Language").stream()
                .limit(30)
                .filter(range -> quality(range) > 0)
                .sorted(Comparator.comparingDouble(range -> -quality(range)));
        return Stream.concat(asked.stream(), accepted)
                .map(tag -> tag.split("[-_;]", -1)[0].strip().toLowerCase(Locale.ROOT))
                .filter(code -> code.matches("[a-z]{2,3}"))
                .distinct()
                .toList();
    }

    private static double quality(String range) {
        return HeaderText.parameter(range, "q")
                .filter(text -> text.matches("[01](\\.\\d*)?"))
                .map(Double::parseDouble)
                .orElse(1.0);
    }

    static Texts best(List<String> wanted) {
        return requireNonNull(BUILT_IN.get(
                wanted.stream().filter(BUILT_IN::containsKey).findFirst().orElse("en")));
    }

    public static Texts of(Exchange exchange) {
        return best(wanted(RequestParameters.valueIn(exchange.parameters().inQuery(), "language"), exchange.headers()));
    }

    /** With {@code value} in the place of {0}. */
    public String html(String label, String value) {
        return Html.escape(get(label).replace("{0}", value));
    }

    public String html(String label) {
        return html(label, "");
    }

    public String get(String label) {
        return texts.getProperty(label, label);
    }

    /** An element's label with its value put in. */
    String plain(Dialog.Element element) {
        return get(element.label()).replace("{0}", element.value());
    }
}
