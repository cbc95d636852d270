package io.gatehouse.web.feature.modsecurity;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The parameters of the ModsecurityFilter, and the rules that they add up to. */
final class ModsecurityParameters {
    /** The ids from here on are of the rules that the filter adds. */
    static final long OWN_IDS = 2_147_000_000;

    enum AlertLevel {
        ERROR,
        NOTICE,
        INFO
    }

    /** A path that ends with * stands for all that start so. */
    record Exclusion(String rule, String path) {
        static Exclusion parse(String line) {
            String[] parts = ValueTypes.matching("rule's id and a path", "\\d{1,10}\\s+/\\S*")
                    .parse(line)
                    .split("\\s+");
            return new Exclusion(parts[0], parts[1]);
        }

        boolean covers(RequestTarget target) {
            String sent = PercentCoding.encodePath(target.path());
            return target.otherReadings().isEmpty()
                    && (path.endsWith("*") ? sent.startsWith(path.substring(0, path.length() - 1)) : sent.equals(path));
        }
    }

    record Delegation(String attribute, String variable) {
        static Delegation parse(String line) {
            String[] parts = ValueTypes.matching("requestAttribute:txName", "[\\w.-]+:[\\w.-]+")
                    .parse(line)
                    .split(":");
            return new Delegation(parts[0], parts[1].replaceFirst("(?i)^tx\\.", ""));
        }
    }

    static final Parameter<Path> FILE = Parameter.of(
                    "ConfigFile", ValueTypes.FILE, "The rules. They are loaded again when a file of theirs changes.")
            .required();
    static final Parameter<Boolean> DETECTION_ONLY = Parameter.of(
                    "DetectionOnly",
                    ValueTypes.BOOLEAN,
                    "Blocks nothing, whatever SecRuleEngine says, and records what matches for 'gatehouse learn'.")
            .byDefault("false")
            .secure("false");
    static final Parameter<List<Exclusion>> EXCLUSIONS = Parameter.of(
                    "ExcludedRules",
                    ValueType.of("a rule's id and a percent-encoded path, which may end with *", Exclusion::parse)
                            .lines(),
                    "Rules that do not apply to some paths.")
            .byDefault("");
    static final Parameter<Long> MEMORY = Parameter.of(
                    "MemoryCacheSize",
                    ValueTypes.bytes(1, Integer.MAX_VALUE),
                    "From this size on, and always from 256 KB on, a request's body waits in a file.")
            .byDefault("102400");
    static final Parameter<AlertLevel> ALERT_LEVEL = Parameter.of(
                    "AlertLevel",
                    ValueTypes.choice(AlertLevel.class),
                    "Logs the rules that match as SEVERE, WARNING or INFO.")
            .byDefault("notice");
    static final Parameter<List<Delegation>> DELEGATIONS = Parameter.of(
                    "DelegateFromTx",
                    ValueType.of("requestAttribute:txName", Delegation::parse).lines(),
                    "Variables of TX that become attributes of the request, after its body has been checked.")
            .byDefault("");

    static final List<Parameter<?>> ALL = List.of(FILE, DETECTION_ONLY, EXCLUSIONS, MEMORY, ALERT_LEVEL, DELEGATIONS);

    private ModsecurityParameters() {}

    /**
     * An exclusion is switched on by a mark in the transaction's id. So no path has to be written into a rule, and a new
     * path needs no new rules.
     */
    static List<Directive> rules(Settings settings, Diagnostics diagnostics) {
        Path file = settings.get(FILE);
        List<String> before =
                new ArrayList<>(List.of("SecRuleEngine On", "SecRequestBodyAccess On", "SecResponseBodyAccess On"));
        List<String> after =
                new ArrayList<>(settings.get(DETECTION_ONLY) ? List.of("SecRuleEngine DetectionOnly") : List.of());
        long id = OWN_IDS;
        for (Delegation delegation : settings.get(DELEGATIONS)) {
            after.add("SecAction \"id:" + id++ + ",phase:2,pass,log,msg:'%{tx." + delegation.variable + "}'\"");
        }
        for (String rule : settings.get(EXCLUSIONS).stream()
                .map(Exclusion::rule)
                .distinct()
                .toList()) {
            before.add("SecRule UNIQUE_ID \"@contains ." + rule + ".\" \"id:" + id++
                    + ",phase:1,pass,nolog,t:none,ctl:ruleRemoveById=" + rule + "\"");
        }
        return Stream.of(
                        before.stream().map(text -> new Directive(file, 0, text)),
                        RuleFiles.read(file, diagnostics).stream(),
                        after.stream().map(text -> new Directive(file, 0, text)))
                .flatMap(directives -> directives)
                .toList();
    }

    static void review(Review review) {
        Diagnostics diagnostics = review.diagnostics();
        long errors = diagnostics.errorCount();
        try {
            RuleSet.engine();
            List<Directive> rules = rules(review.settings(), diagnostics);
            RuleReview.check(rules, diagnostics);
            // Merely reading some rules fetches a URL or makes a file.
            if (diagnostics.errorCount() == 0) {
                new RuleSet(rules).close();
            }
            if (diagnostics.errorCount() == errors
                    && !Limits.of(rules).blocks()
                    && !review.settings().get(DETECTION_ONLY)) {
                review.warning(FILE, "SecRuleEngine is not On, so nothing is blocked.");
            }
        } catch (InvalidValueException e) {
            review.error(FILE, e.reason() + ".");
        } catch (RuleSet.BadRule e) {
            diagnostics.error(e.location, String.valueOf(e.getMessage()));
        }
        review.belongsAfter(Roles.URL_ENCRYPTION, "it sees only encrypted URLs");
    }
}
