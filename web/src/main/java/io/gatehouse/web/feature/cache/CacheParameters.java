package io.gatehouse.web.feature.cache;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Setup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The CacheFilter's parameters. */
final class CacheParameters {
    enum Type {
        FILE,
        MEMORY
    }

    static final Parameter<Type> TYPE = Parameter.of(
                    "CacheType", ValueTypes.choice(Type.class), "Where the bodies are kept.")
            .byDefault("file");
    static final Parameter<Path> ROOT = Parameter.of(
                    "FileCache.RootDirectory",
                    ValueTypes.FOLDER,
                    "Where the filter makes its folder. By default, cache in the gateway's home.")
            .alsoSpelt("FileCache.Rootdirectory");
    static final Parameter<Boolean> CLEAN = Parameter.of(
                    "FileCache.CleanOnStartup", BOOLEAN, "Starts empty, instead of with the files of the last run.")
            .byDefault("true");
    static final Parameter<Boolean> QUERY = Parameter.of("CacheQuery", BOOLEAN, "Also caches URLs that have a query.")
            .byDefault("false");
    static final Parameter<Boolean> IGNORE_REQUEST = Parameter.of(
                    "IgnoreRequest", BOOLEAN, "Ignores Cache-Control and Pragma in requests.")
            .byDefault("true");
    static final Parameter<Boolean> IGNORE_RESPONSE = Parameter.of(
                    "IgnoreResponse",
                    BOOLEAN,
                    "Stores and shares documents even if they are private, no-store or made for somebody who is logged in.")
            .byDefault("false");
    static final Parameter<Integer> MAX_ENTRIES = Parameter.of(
                    "MaxEntries", ValueTypes.integer(1, 10_000_000), "The most responses that are kept.")
            .byDefault("1000");
    static final Parameter<Long> MAX_ENTRY_SIZE = Parameter.of(
                    "MaxEntrySize", ValueTypes.bytes(1, Integer.MAX_VALUE), "The largest body that is kept.")
            .byDefault("1000000")
            .alsoSpelt("MaxFileSize");
    static final Parameter<Duration> MAX_LIFETIME = Parameter.of(
                    "MaxLifeTime",
                    ValueTypes.seconds(1, Integer.MAX_VALUE),
                    "For how long a document answers without the back end.")
            .byDefault("3600");
    static final Parameter<Boolean> INHERIT = Parameter.of(
                    "InheritMaxAge",
                    BOOLEAN,
                    "Uses the back end's max-age or Expires where that is shorter than MaxLifeTime.")
            .byDefault("off");
    static final Parameter<Boolean> FROM_BACKEND = Parameter.of(
                    "FreshnessFromBackend",
                    BOOLEAN,
                    "Takes every lifetime from the response alone, as RFC 9111 has it. MaxLifeTime then plays no part.")
            .byDefault("false");
    static final Parameter<Integer> MAX_URI_LENGTH = Parameter.of(
                    "MaxURILen", ValueTypes.integer(10, 1000), "The longest path, with its query, that is cached.")
            .byDefault("500");
    static final Parameter<List<String>> SUPPRESSED = Parameter.of(
                    "SuppressRequestHeader",
                    ValueTypes.TOKEN.list("\\s+"),
                    "Request headers that the back end does not get.")
            .byDefault("");
    static final Parameter<List<CookieRule>> COOKIES = Parameter.of(
                    "CacheCookieRules",
                    CookieRule.TYPE.lines(),
                    "Which cookies are stored with a response, and so given to everyone.")
            .byDefault(".*:.*:NOCACHE");

    static final List<Parameter<?>> ALL = List.of(
            TYPE,
            ROOT,
            CLEAN,
            QUERY,
            IGNORE_REQUEST,
            IGNORE_RESPONSE,
            MAX_ENTRIES,
            MAX_ENTRY_SIZE,
            MAX_LIFETIME,
            INHERIT,
            FROM_BACKEND,
            MAX_URI_LENGTH,
            SUPPRESSED,
            COOKIES);

    private CacheParameters() {}

    static void review(Review review) {
        Settings settings = review.settings();
        if (settings.get(TYPE) == Type.MEMORY) {
            review.withoutEffect("with CacheType=memory", ROOT, CLEAN);
        } else if (settings.find(ROOT)
                .filter(folder -> !Files.isWritable(folder))
                .isPresent()) {
            review.error(ROOT, settings.get(ROOT) + " is not writable.");
        }
        if (settings.get(FROM_BACKEND)) {
            review.withoutEffect("with FreshnessFromBackend", MAX_LIFETIME, INHERIT);
        }
        if (settings.get(IGNORE_RESPONSE) && settings.get(FROM_BACKEND)) {
            review.error(IGNORE_RESPONSE, "IgnoreResponse and FreshnessFromBackend contradict each other. Choose one.");
        } else if (settings.get(IGNORE_RESPONSE)) {
            review.warning(
                    IGNORE_RESPONSE,
                    "with IgnoreResponse one person's page is given to everyone. Map the filter only to files that are the same for all.");
        }
    }

    static StoringRules rules(Settings settings) {
        Lifetimes.Mode mode = settings.get(FROM_BACKEND)
                ? Lifetimes.Mode.BACK_END_ALONE
                : settings.get(INHERIT) ? Lifetimes.Mode.INHERITED : Lifetimes.Mode.FIXED;
        return new StoringRules(
                new Lifetimes(mode, settings.get(MAX_LIFETIME), settings.get(IGNORE_RESPONSE)), settings.get(COOKIES));
    }

    static BodyStore bodies(Setup setup) {
        if (setup.get(TYPE) == Type.MEMORY) {
            return new MemoryBodyStore();
        }
        Path root = setup.find(ROOT).orElse(setup.services().settings().home().resolve("cache"));
        List<String> rules = Stream.of(
                        IGNORE_RESPONSE, MAX_ENTRY_SIZE, MAX_LIFETIME, INHERIT, FROM_BACKEND, SUPPRESSED, COOKIES)
                .map(setup.settings()::text)
                .toList();
        return new FileBodyStore(
                root.resolve("responses-" + setup.key()),
                Secrets.text(Secrets.sha256(rules.toString())),
                setup.get(CLEAN));
    }
}
