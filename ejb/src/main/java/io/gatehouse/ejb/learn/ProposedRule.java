package io.gatehouse.ejb.learn;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.persistence.links.RefusedUrlStore;

/**
 * One more line for a parameter of a UrlEncryptionFilter, a CSRFFilter or a ModsecurityFilter.
 *
 * @param frees what it allows, in words
 * @param needed by how many of the recorded requests
 */
public record ProposedRule(String filter, Target target, String line, String frees, long needed) {
    public enum Target {
        WHITE_LIST("Encryption_QueryWhiteList"),
        ENTRY_POINT("Encryption_EntryPoint"),
        PLAIN_URLS("Encryption_PlainTextUrls"),
        EXCLUDED_RULES("ExcludedRules"),
        WITHOUT_ID("IdCheckWhitelist");

        private final String parameter;

        Target(String parameter) {
            this.parameter = parameter;
        }

        public Parameter<String> parameter() {
            return Parameter.of(parameter, ValueTypes.TEXT, "");
        }
    }

    /** A client chose the text: it must become neither a variable of the configuration nor a rule for queries. */
    static String quote(String text) {
        return LuaPattern.quote(text.replace("?", "%3F")).replace("{", "%{");
    }

    /** The rule that frees exactly this path, with any query. */
    public static ProposedRule exempting(String filter, String path, long needed) {
        return new ProposedRule(
                filter, Target.PLAIN_URLS, "^" + quote(path) + "$", "this path, with any query", needed);
    }

    /** The line that takes the recorded rule of a ModsecurityFilter off its path. */
    public static ProposedRule excluding(RefusedUrlStore.Group group, long needed) {
        return new ProposedRule(
                group.filter(),
                Target.EXCLUDED_RULES,
                group.need().names().get(0) + " "
                        + PercentCoding.encodePath(group.path()).replace("*", "%2A"),
                "this path from " + group.reason(),
                needed);
    }

    /** The line by which a CSRFFilter lets the recorded path pass without its id. */
    public static ProposedRule withoutId(RefusedUrlStore.Group group, long needed) {
        return new ProposedRule(
                group.filter(),
                Target.WITHOUT_ID,
                "^" + group.path().replaceAll("[^\\w/\\s\\P{ASCII}-]", "\\\\$0").replace(" ", "[ ]") + "$",
                "this path from the id, but not from the check of the origin",
                needed);
    }

    /** Whether the filter has this very line. */
    public boolean isIn(WebXml xml) {
        return xml.find(Kind.FILTER, filter).stream()
                .flatMap(found -> found.value(target.parameter()).lines())
                .anyMatch(written -> written.strip().equals(line));
    }

    public void addTo(WebXml xml) {
        xml.addLine(Kind.FILTER, filter, target.parameter(), line);
    }
}
