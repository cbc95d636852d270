package io.gatehouse.web.feature.urlencryption;

import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.ENFORCEMENT;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.KEY;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.OLD_KEYS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.PLAIN_URLS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.PROVIDER;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.QUERY;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.REPORT_ONLY;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.STABLE_URLS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.STATIC_IV;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.STICKY;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.URL;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.VERIFY_BODY;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.WHITE_LIST;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.tokens.links.LinkCipher;
import io.gatehouse.tokens.links.LinkCipher.Format;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.Proof;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.UrlMode;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One filter's rules for links.
 *
 * @param ownNames parameters that other filters of the gateway add to links
 */
record LinkPolicy(
        UrlMode url,
        QueryRule query,
        List<LuaPattern> whiteList,
        Set<String> ownNames,
        UrlPatterns plain,
        UrlPatterns stable,
        Format format,
        boolean sticky,
        boolean verifiesBody,
        Proof demanded,
        boolean reportOnly,
        Supplier<LinkCipher> cipher) {
    /** The login filter may run first, and must see these. */
    private static final Set<String> LOGIN_WORDS = Set.of("logout", "changepassword");

    static LinkPolicy of(Settings settings, Set<String> ownNames, Supplier<List<byte[]>> managedKeys) {
        Format random = settings.get(PROVIDER) == EncryptionParameters.Provider.ENCRYPTIONWITHMACPROVIDER
                ? Format.AES_CTR_HMAC
                : Format.XCHACHA20_POLY1305;
        return new LinkPolicy(
                settings.get(URL),
                settings.find(QUERY).orElse(QueryRule.NONE),
                settings.get(WHITE_LIST),
                ownNames,
                new UrlPatterns(settings.get(PLAIN_URLS)),
                new UrlPatterns(settings.get(STABLE_URLS)),
                settings.get(STATIC_IV) ? Format.AES_SIV : random,
                settings.get(STICKY),
                settings.get(VERIFY_BODY),
                settings.get(ENFORCEMENT),
                settings.get(REPORT_ONLY),
                new UrlKeys(
                        managedKeys,
                        Stream.concat(Stream.of(settings.get(KEY)), settings.get(OLD_KEYS).stream())
                                .toList()));
    }

    /** Whether a client may send this pair only if the application gave it. */
    boolean protects(String pair) {
        if (!protectsQuery() || pair.isEmpty() || LOGIN_WORDS.contains(pair)) {
            return false;
        }
        int semicolon = pair.indexOf(';');
        // Some back ends also split a query at semicolons.
        return protectsOne(pair)
                || (semicolon >= 0
                        && Stream.of(pair.substring(semicolon + 1).split(";"))
                                .anyMatch(piece -> piece.contains("=") && protectsOne(piece)));
    }

    private boolean protectsOne(String pair) {
        String name = nameOf(pair);
        if (ownNames.contains(name) || !(query.whole() || url == UrlMode.SIGNED || query.partOf(name) != null)) {
            return false;
        }
        for (LuaPattern free : whiteList) {
            if (free.matchesAll(
                    free.toString().contains("=")
                            ? name.replace("=", "%3D")
                                    + pair.substring(LinkSyntax.rawName(pair).length())
                            : name)) {
                return false;
            }
        }
        return true;
    }

    /** Whether a pair is the application's, and not one that another filter adds or reads. */
    boolean isApplications(String pair) {
        return !pair.isEmpty() && !LOGIN_WORDS.contains(pair) && !ownNames.contains(nameOf(pair));
    }

    boolean protectsQuery() {
        return query.isSet() || url == UrlMode.SIGNED;
    }

    static String nameOf(String pair) {
        String raw = LinkSyntax.rawName(pair);
        return raw.indexOf('%') < 0 && raw.indexOf('+') < 0 ? raw : PercentCoding.text(PercentCoding.decode(raw, true));
    }

    /** Where filters overlap, a link is made for the one that demands most. */
    int strictness() {
        return (url == UrlMode.PLAIN ? 0 : 8) + (query.whole() ? 4 : 0) + (protectsQuery() ? 2 : 0) + (sticky ? 1 : 0);
    }
}
