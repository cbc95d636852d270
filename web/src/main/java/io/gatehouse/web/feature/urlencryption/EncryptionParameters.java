package io.gatehouse.web.feature.urlencryption;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;
import static io.gatehouse.config.declaration.ValueTypes.TEXT;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.markup.PatternScanner;
import java.net.URL;
import java.util.List;
import java.util.Locale;

/** The parameters of the UrlEncryptionFilter. */
final class EncryptionParameters {
    enum Provider {
        ENCRYPTIONDEFAULTPROVIDER,
        ENCRYPTIONWITHMACPROVIDER
    }

    /** How much of a path comes from the application, from least to most. */
    enum Proof {
        PLAIN,
        PARTIAL,
        ENCRYPTED
    }

    enum UrlMode {
        PLAIN,
        SIGNED,
        ENCRYPTED
    }

    static final ValueType<List<PatternScanner.Rule>> RULES = ValueType.of(
                    "Lua pattern => true or false for each capture", PatternScanner.Rule::parse)
            .lines();

    static final Parameter<List<RequestTarget>> ENTRY_POINTS = Parameter.of(
                    "Encryption_EntryPoint",
                    ValueTypes.LINK.map(EncryptionParameters::entryPoint).list("\\s+"),
                    "URLs that may be asked for as they are. Protected parameters pass only in a query written here.")
            .required();
    static final Parameter<String> KEY = Parameter.of(
                    "Encryption_Key",
                    TEXT,
                    "Mixed with the gateway's own, rotating URL keys. Changing it ends all links.")
            .required()
            .secret();
    static final Parameter<List<String>> OLD_KEYS = Parameter.of(
                    "Encryption_OldKeys",
                    TEXT.lines(),
                    "Earlier values of Encryption_Key whose links are still accepted.")
            .secret()
            .byDefault("");
    static final Parameter<Provider> PROVIDER = Parameter.of(
                    "Encryption_Provider",
                    ValueTypes.choice(Provider.class),
                    "XChaCha20-Poly1305, or AES-256-CTR with HMAC-SHA-256. Both refuse any altered link.")
            .byDefault("EncryptionDefaultProvider");
    static final Parameter<List<String>> MY_HOSTS = Parameter.of(
                    "Encryption_MyHosts",
                    ValueTypes.matching("host, or URL without a path", "(?i)(https?://)?[\\w.:\\[\\]-]+/?")
                            .map(host -> host.toLowerCase(Locale.ROOT).replaceFirst("(:80|:443)?/?$", ""))
                            .list("[\\s,]+"),
                    "Other names of this site. Absolute URLs are encrypted for these and for the request's own host.")
            .byDefault("");
    static final Parameter<Proof> ENFORCEMENT = Parameter.of(
                    "Encryption_UrlEnforcement",
                    ValueTypes.choice(Proof.class),
                    "Accepts any path; an encrypted start with a plain rest; or only a whole encrypted or signed one.")
            .byDefault("plain")
            .secure("encrypted");
    static final Parameter<UrlMode> URL = Parameter.of(
                    "Encryption_Url",
                    ValueTypes.choice(UrlMode.class),
                    "What becomes of paths. A signature keeps path and query readable, and covers both.")
            .byDefault("encrypted");
    static final Parameter<QueryRule> QUERY = Parameter.of(
            "Encryption_Query",
            ValueType.of("encrypted, or lines of name = both or name = value", QueryRule::parse),
            "The parameters that are encrypted in links, and refused when they come plain.");
    static final Parameter<List<LuaPattern>> WHITE_LIST = patterns(
            "Encryption_QueryWhiteList",
            "Whole names of parameters that stay plain. A pattern with = is for name=value, and frees only those values.");
    static final Parameter<List<LuaPattern>> PLAIN_URLS = patterns(
            "Encryption_PlainTextUrls",
            "URLs that are neither encrypted nor checked. Searched for in the path; one with %? also sees the query.");
    static final Parameter<List<LuaPattern>> STABLE_URLS = patterns(
            "Encryption_StableUrls",
            "URLs that always get the same link, in every session, so that browsers cache them.");
    static final Parameter<Boolean> STICKY = Parameter.of(
                    "Encryption_SessionSticky", BOOLEAN, "Makes a link work only in the session that got it.")
            .byDefault("off");
    static final Parameter<Integer> STATUS = Parameter.of(
                    "Encryption_StatusCode", ValueTypes.ERROR_STATUS, "The status of every refusal.")
            .byDefault("403");
    static final Parameter<Boolean> STATIC_IV = Parameter.of(
                    "Encryption_StaticIv", BOOLEAN, "Gives equal URLs equal links, which shows that they are equal.")
            .byDefault("false")
            .secure("false");
    static final Parameter<Boolean> VERIFY_BODY = Parameter.of(
                    "Encryption_VerifyBody", BOOLEAN, "Holds the fields of form bodies to the rules for the query.")
            .byDefault("false");
    static final Parameter<Boolean> REPORT_ONLY = Parameter.of(
                    "Encryption_ReportOnly",
                    BOOLEAN,
                    "Leaves links readable, lets every URL pass, and records those that would be refused, for 'gatehouse learn'.")
            .byDefault("false")
            .secure("false");
    static final Parameter<List<ByType<Encrypter>>> MAPPING = Parameter.of(
                    "Encryption_Mapping",
                    ByType.of("an encrypter", ValueTypes.choice(Encrypter.class)),
                    "The encrypters for each content type, in their order.")
            .byDefault(
                    "text/html.* HtmlUrlEncrypter\napplication/xhtml.* HtmlUrlEncrypter\ntext/css.* CssUrlEncrypter");
    static final Parameter<List<PatternScanner.Rule>> GENERIC_PATTERNS = Parameter.of(
            "Encryption_GenericEncrypterPatterns",
            RULES,
            "Where the GenericUrlEncrypter finds URLs. It leaves relative ones.");
    static final Parameter<List<PatternScanner.Rule>> EXTENDED_PATTERNS = Parameter.of(
            "Encryption_ExtendedHtmlUrlEncrypter_Patterns",
            RULES,
            "Where the ExtendedHtmlUrlEncrypter finds further URLs.");
    static final Parameter<List<ByType<String>>> RESOLVER_PATTERNS = Parameter.of(
                    "Encryption_GenericUrlRelativeUrlsResolverEncrypter_PatternsMapping",
                    ByType.of(
                            "a parameter's name",
                            ValueTypes.matching("name that starts with Encryption_", "Encryption_\\S+")),
                    "For that encrypter, the parameter with the patterns for each content type.")
            .byDefault("");
    static final Parameter<String> NAMED_PATTERNS =
            Parameter.family("Encryption_", "Patterns under a name of your choice, for the mapping above.");

    static final List<Parameter<?>> ALL = List.of(
            ENTRY_POINTS,
            KEY,
            OLD_KEYS,
            PROVIDER,
            MY_HOSTS,
            ENFORCEMENT,
            URL,
            QUERY,
            WHITE_LIST,
            PLAIN_URLS,
            STABLE_URLS,
            STICKY,
            STATUS,
            STATIC_IV,
            VERIFY_BODY,
            REPORT_ONLY,
            MAPPING,
            GENERIC_PATTERNS,
            EXTENDED_PATTERNS,
            RESOLVER_PATTERNS,
            NAMED_PATTERNS);

    private EncryptionParameters() {}

    private static Parameter<List<LuaPattern>> patterns(String name, String help) {
        return Parameter.of(name, ValueTypes.LUA_PATTERN.lines(), help).byDefault("");
    }

    private static RequestTarget entryPoint(String url) {
        String[] parts = url.replaceFirst("^https?://[^/?]*/?", "/").split("\\?", 2);
        try {
            return RequestTarget.parse(parts[0], parts.length == 2 ? parts[1] : null);
        } catch (Refusal e) {
            throw new InvalidValueException("'" + url + "' cannot be asked for. " + e.reason());
        }
    }
}
