package io.gatehouse.web.feature.urlencryption;

import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.ALL;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.ENFORCEMENT;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.EXTENDED_PATTERNS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.GENERIC_PATTERNS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.KEY;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.MAPPING;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.NAMED_PATTERNS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.PLAIN_URLS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.QUERY;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.RESOLVER_PATTERNS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.RULES;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.STATUS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.STICKY;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.URL;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.VERIFY_BODY;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.WHITE_LIST;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.Proof;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.UrlMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What {@code check} says of a UrlEncryptionFilter. */
final class EncryptionReview {
    private EncryptionReview() {}

    static void of(Review review) {
        Settings settings = review.settings();
        if (settings.get(STICKY)) {
            review.needsBefore(Roles.SESSION_FILTER, "no link can be bound to a session there");
        }
        if (settings.get(URL) == UrlMode.PLAIN && settings.get(ENFORCEMENT) != Proof.PLAIN) {
            review.error(ENFORCEMENT, "with Encryption_Url=plain no link could pass this enforcement.");
        }
        if (!settings.isSet(QUERY) && settings.get(URL) != UrlMode.SIGNED) {
            review.warning(
                    QUERY, "Encryption_Query is not set, so anyone can change a query; the secure value is encrypted.");
            review.withoutEffect("without Encryption_Query", WHITE_LIST, VERIFY_BODY);
        }
        settings.get(PLAIN_URLS).stream()
                .filter(pattern -> !pattern.isAnchored())
                .forEach(pattern -> review.warning(
                        PLAIN_URLS,
                        "'" + pattern + "' exempts every path that "
                                + (pattern.toString().matches("(?s)(%.|[^%])*\\$") ? "ends with" : "contains")
                                + " it, whatever stands before. Start it with ^."));
        encrypters(review);
        namedPatterns(review);
        neighbours(review);
    }

    private static void encrypters(Review review) {
        Map<Encrypter, Parameter<?>> needs = new EnumMap<>(Map.of(
                Encrypter.GENERICURLENCRYPTER, GENERIC_PATTERNS,
                Encrypter.EXTENDEDHTMLURLENCRYPTER, EXTENDED_PATTERNS,
                Encrypter.GENERICURLRELATIVEURLSRESOLVERENCRYPTER, RESOLVER_PATTERNS));
        needs.forEach((encrypter, parameter) -> {
            if (review.settings().get(MAPPING).stream().anyMatch(rule -> rule.value() == encrypter)) {
                review.require(parameter, "for its encrypter in Encryption_Mapping");
            } else {
                review.withoutEffect("while Encryption_Mapping does not name its encrypter", parameter);
            }
        });
    }

    private static void namedPatterns(Review review) {
        List<String> used = review.settings().get(RESOLVER_PATTERNS).stream()
                .map(ByType::value)
                .toList();
        Map<String, String> given = review.settings().members(NAMED_PATTERNS);
        used.stream()
                .filter(name -> !given.containsKey(name))
                .forEach(name -> review.error(RESOLVER_PATTERNS, "there are no patterns of the name '" + name + "'."));
        given.forEach((name, text) -> {
            Parameter<String> member = NAMED_PATTERNS.member(name);
            if (!used.contains(name)) {
                review.error(
                        member,
                        "it has no parameter '" + name + "'. "
                                + Suggestions.among(
                                        name, ALL.stream().map(Parameter::name).toList()));
                return;
            }
            try {
                RULES.parse(text);
            } catch (InvalidValueException e) {
                review.error(member, name + ": " + e.reason() + ".");
            }
        });
    }

    /** The first filter of a chain opens a link for all of them. */
    private static void neighbours(Review review) {
        review.chains().stream()
                .filter(chain -> chain.contains(review.component()))
                .flatMap(chain -> chain.stream().takeWhile(other -> !other.equals(review.component())))
                .filter(other -> other.plays(Roles.URL_ENCRYPTION))
                .distinct()
                .forEach(other -> compare(review, (ComponentConfig.Declared) other));
    }

    private static void compare(Review review, ComponentConfig.Declared earlier) {
        List<Settings> pair = Stream.of(review.settings(), earlier.settings())
                .sorted(Comparator.comparingInt(
                        settings -> LinkPolicy.of(settings, Set.of(), List::of).strictness()))
                .toList();
        Settings weaker = pair.get(0);
        Settings stricter = pair.get(1);
        List<Parameter<?>> shared = new ArrayList<>(List.of(KEY, STATUS));
        // A link is made for the stricter filter, and must satisfy the other too.
        if (weaker.isSet(QUERY) && !stricter.find(QUERY).orElse(QueryRule.NONE).whole()) {
            shared.add(QUERY);
        }
        if (weaker.get(STICKY)) {
            shared.add(STICKY);
        }
        shared.stream()
                .filter(parameter -> !weaker.find(parameter).equals(stricter.find(parameter)))
                .forEach(parameter -> review.error(
                        parameter,
                        parameter.name() + " must be the same as in '" + earlier.name() + "', which runs before it."));
    }
}
