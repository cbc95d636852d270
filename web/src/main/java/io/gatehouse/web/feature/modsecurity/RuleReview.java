package io.gatehouse.web.feature.modsecurity;

import io.gatehouse.config.diagnostic.Diagnostics;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** The faults of rules that the library passes over, and what rules from a revision may not do. */
final class RuleReview {
    private static final Pattern RUNS_OR_FETCHES = Pattern.compile(
            "(?i)(?<![\\w-])(exec\\s*:|setenv\\s*:|SecRuleScript|SecRemoteRules|SecXmlExternalEntity\\W+On)|@(inspectFile|validateSchema|validateDTD)"
                    + "|@(pmf|pmFromFile|ipMatchF|ipMatchFromFile)[^\"]*://|^Sec\\w*Log\\w*\\s.*(://|\\|)");

    /** The system's own files have these: the Core Rule Set can ask a block list, and the usual settings name a log. */
    private static final Pattern WRITES_OR_ASKS =
            Pattern.compile("(?i)@rbl|Sec(AuditLog2?|AuditLogStorageDir|DebugLog|UploadDir|TmpDir|DataDir)(?!\\w)");

    private static final Set<String> OPERATORS =
            Set.of(("beginswith contains containsword detectsqli detectxss endswith eq fuzzyhash ge geolookup"
                            + " gsblookup gt inspectfile ipmatch ipmatchf ipmatchfromfile le lt nomatch pm pmf pmfromfile rbl rsub rx rxglobal streq strmatch"
                            + " unconditionalmatch validatebyterange validatedtd validatehash validateschema validateurlencoding validateutf8encoding"
                            + " verifycc verifycpf verifyssn verifysvnr within")
                    .split(" "));

    private RuleReview() {}

    static void check(List<Directive> directives, Diagnostics diagnostics) {
        for (Directive directive : directives) {
            String text = directive.text();
            if (diagnostics.isRestricted()
                    && (RUNS_OR_FETCHES.matcher(text).find()
                            || hidesAnInclude(text)
                            || (diagnostics.isInRestrictedFolder(directive.file())
                                    && WRITES_OR_ASKS.matcher(text).find()))) {
                diagnostics.error(
                        directive.location(),
                        "This rule runs a program, fetches a URL or writes a file. In a revision that needs gatehouse.allow-exec=true.");
            }
            directive.operator().ifPresent(operator -> {
                if (!OPERATORS.contains(operator.name())) {
                    diagnostics.error(directive.location(), "There is no operator @" + operator.name() + ".");
                } else if (operator.name().equals("rx")
                        && !operator.argument().contains("%{")
                        && !RuleSet.compiles(operator.argument())) {
                    diagnostics.error(
                            directive.location(), "The regular expression is faulty, so the rule would never match.");
                }
            });
        }
    }

    /** The library takes several directives on one line, and would read that file unseen. Inside quotes the word is common. */
    private static boolean hidesAnInclude(String text) {
        return Pattern.compile("(?i)Include\\s+[\"']?[^\\s\"']*+[\"']?\\s*+($|#|Sec|Include)")
                .matcher(text)
                .find();
    }
}
