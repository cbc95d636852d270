package io.gatehouse.web.feature.csrf;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.declaration.FromFile;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.config.xml.SavedText;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The parameters of the CSRFFilter. */
final class CsrfParameters {
    enum RefererCheck {
        FALSE,
        TRUE,
        REQUIRED
    }

    enum Redirects {
        ON,
        OFF,
        PROTECTEDURIONLY
    }

    private static final int MAX_SCRIPT = 1 << 20;
    private static final ValueType<List<TextPattern>> PATTERNS = ValueTypes.PATTERN.lines();

    static final Parameter<Conditional<RefererCheck>> REFERER = Parameter.of(
                    "RefererHeaderCheck",
                    ValueTypes.choice(RefererCheck.class, Map.of("on", RefererCheck.TRUE, "off", RefererCheck.FALSE)),
                    "Refuses a Referer of another host, even for a plain link; required also refuses a missing one.")
            .byDefault("true")
            .conditional();
    static final Parameter<Conditional<Boolean>> ORIGIN = Parameter.of(
                    "OriginCheck",
                    BOOLEAN,
                    "Refuses unsafe methods and WebSockets that Sec-Fetch-Site or Origin shows to come from elsewhere.")
            .byDefault("true")
            .conditional();
    static final Parameter<List<String>> TRUSTED = Parameter.of(
                    "TrustedOrigins",
                    ValueTypes.matching("URL without a path", "(?i)https?://[\\w.:\\[\\]-]+/?")
                            .map(origin -> origin.toLowerCase(Locale.ROOT).replaceFirst("(:80|:443)?/?$", ""))
                            .list("[\\s,]+"),
                    "Origins that pass the checks of Referer and Origin.")
            .byDefault("");
    static final Parameter<Boolean> INJECT = Parameter.of(
                    "InjectedIdCheck",
                    BOOLEAN,
                    "Puts a script into pages that adds an id to their requests, and checks that id.")
            .byDefault("false")
            .secure("true");
    static final Parameter<Conditional<Boolean>> CHECK_ID = Parameter.of(
                    "IdCheckEnable", BOOLEAN, "Whether the id is checked. It is added and removed either way.")
            .byDefault("true")
            .conditional();
    static final Parameter<FromFile<String>> SCRIPT = Parameter.of(
            "InjectionScriptPath",
            ValueTypes.FILE.map(CsrfParameters::script),
            "A script to use instead of the built-in one.");
    static final Parameter<String> NAME = Parameter.of(
                    "IdQueryParamName",
                    ValueTypes.matching("parameter name", "[\\w.-]{1,60}"),
                    "The parameter that carries the id.")
            .byDefault("csrfpId");
    static final Parameter<List<TextPattern>> PROTECTED = Parameter.of(
            "ProtectedURIs",
            PATTERNS,
            "The paths that need the id. If not set: every request but GET, HEAD and OPTIONS.");
    static final Parameter<List<TextPattern>> WHITE_LIST = Parameter.of(
                    "IdCheckWhitelist", PATTERNS, "Paths that never need the id.")
            .byDefault("");
    static final Parameter<Boolean> PAYLOAD_ONLY = Parameter.of(
                    "ProtectPayloadOnly", BOOLEAN, "Lets a request without query and body pass without the id.")
            .byDefault("true");
    static final Parameter<List<TextPattern>> HTML_TYPES = Parameter.of(
                    "ContentTypes.html",
                    ValueTypes.PATTERN.list("\\R|;\\s+(?=\\^)"),
                    "The content types that get the script.")
            .byDefault("^text/html\n^application/xhtml");
    static final Parameter<Integer> MAX_TAG = Parameter.of(
                    "RewriteBufferSize",
                    ValueTypes.integer(16, 1 << 20),
                    "The longest tag, in bytes, that is looked into. A longer one passes as it is.")
            .byDefault("16384");
    static final Parameter<Boolean> CHECK_MILESTONES = Parameter.of(
                    "MilestoneCheck", BOOLEAN, "Holds requests to the order of Milestones.")
            .byDefault("false");
    static final Parameter<List<TextPattern>> MILESTONES = Parameter.of(
                    "Milestones", PATTERNS, "Paths that a session must ask for in this order.")
            .byDefault("");
    static final Parameter<Boolean> REVISIT = Parameter.of(
                    "MilestoneRevisit", BOOLEAN, "Allows a milestone that has been passed to be asked for again.")
            .byDefault("true");
    static final Parameter<List<Reaction>> POLICY = Parameter.of(
                    "CSRFPolicy",
                    ValueType.of(
                                    "failure:block[:status], failure:redirect:url, failure:trace or failure:passthrough",
                                    Reaction::parse)
                            .list("\\s+"),
                    "For REFERER_MISMATCH, ORIGIN_MISMATCH, ID_MISMATCH and MILESTONE_MISMATCH. One not named gives 403.")
            .byDefault("");
    static final Parameter<Redirects> REDIRECTS = Parameter.of(
                    "RedirectPolicy",
                    ValueTypes.choice(Redirects.class, Map.of("true", Redirects.ON, "false", Redirects.OFF)),
                    "Which redirects within the site get the id.")
            .byDefault("on");
    static final Parameter<Boolean> REGENERATE = Parameter.of(
                    "RegenerateId",
                    BOOLEAN,
                    "Gives each page a new id that expires, instead of one for the whole login.")
            .byDefault("false");
    static final Parameter<Duration> LIFETIME = Parameter.of(
                    "RegenerateId.Lifetime",
                    ValueTypes.seconds(1, 604_800),
                    "How long such an id holds, for reloads and other tabs.")
            .byDefault("3600");

    static final List<Parameter<?>> ALL = List.of(
            REFERER,
            ORIGIN,
            TRUSTED,
            INJECT,
            CHECK_ID,
            SCRIPT,
            NAME,
            PROTECTED,
            WHITE_LIST,
            PAYLOAD_ONLY,
            HTML_TYPES,
            MAX_TAG,
            CHECK_MILESTONES,
            MILESTONES,
            REVISIT,
            POLICY,
            REDIRECTS,
            REGENERATE,
            LIFETIME);

    private CsrfParameters() {}

    private static FromFile<String> script(Path file) {
        try {
            if (Files.size(file) > MAX_SCRIPT) {
                throw new InvalidValueException(file + " is larger than 1 MB");
            }
            return new FromFile<>(file, SavedText.decode(Files.readAllBytes(file), () -> {}));
        } catch (IOException e) {
            throw new InvalidValueException(file + " cannot be read: " + e.getMessage());
        }
    }

    static void review(Review review) {
        Settings settings = review.settings();
        if (!settings.get(INJECT)) {
            review.withoutEffect(
                    "without InjectedIdCheck",
                    CHECK_ID,
                    SCRIPT,
                    NAME,
                    PROTECTED,
                    WHITE_LIST,
                    PAYLOAD_ONLY,
                    HTML_TYPES,
                    MAX_TAG,
                    REDIRECTS,
                    REGENERATE);
        }
        if (!settings.get(REGENERATE)) {
            review.withoutEffect("without RegenerateId", LIFETIME);
        }
        if (settings.get(CHECK_MILESTONES)) {
            review.require(MILESTONES, "for MilestoneCheck");
        } else {
            review.withoutEffect("without MilestoneCheck", MILESTONES, REVISIT);
        }
        if (settings.get(INJECT) || settings.get(CHECK_MILESTONES)) {
            review.needsBefore(Roles.SESSION_FILTER, "those requests fail");
            // Its patterns would be tested on the encrypted path, and so protect nothing.
            review.chains().stream()
                    .filter(chain -> chain.contains(review.component()))
                    .flatMap(chain -> chain.stream()
                            .filter(other -> other.plays(Roles.URL_ENCRYPTION))
                            .findFirst()
                            .filter(other -> chain.indexOf(other) > chain.indexOf(review.component()))
                            .stream())
                    .distinct()
                    .forEach(other -> review.error(
                            INJECT, "it must be mapped after '" + other.name() + "', to see the decrypted path."));
        }
    }
}
