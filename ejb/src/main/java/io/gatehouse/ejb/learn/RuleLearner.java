package io.gatehouse.ejb.learn;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.ejb.learn.ProposedRule.Target;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.persistence.links.Need;
import io.gatehouse.persistence.links.RefusedUrlStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Proposes the fewest and narrowest rules under which the recorded requests of one filter would have passed. */
public final class RuleLearner {
    public static final String RULE_FILTER = "ModsecurityFilter";
    public static final String CSRF_FILTER = "CSRFFilter";

    private static final Pattern DIGITS = Pattern.compile("\\d+");

    private final WebXml.Component filter;
    private final Map<ProposedRule, Long> needed = new HashMap<>();

    private RuleLearner(WebXml.Component filter) {
        this.filter = filter;
    }

    /** For the filters of one site. What their rules allow already is left out. */
    public static List<ProposedRule> propose(String site, WebXml xml, List<RefusedUrlStore.Entry> accepted) {
        List<ProposedRule> rules = new ArrayList<>();
        for (WebXml.Component filter : xml.components(Kind.FILTER)) {
            List<RefusedUrlStore.Entry> own = accepted.stream()
                    .filter(entry -> entry.group().site().equals(site)
                            && entry.group().filter().equals(filter.name()))
                    .toList();
            if (filter.type().equals("UrlEncryptionFilter")) {
                new RuleLearner(filter).learn(own).forEach(rules::add);
            } else if (filter.type().equals(RULE_FILTER) || filter.type().equals(CSRF_FILTER)) {
                boolean csrf = filter.type().equals(CSRF_FILTER);
                Map<String, ProposedRule> byLine = new TreeMap<>();
                own.stream()
                        .filter(entry -> csrf
                                ? !entry.group().path().endsWith("...")
                                : !entry.group().need().names().isEmpty())
                        .map(entry -> csrf
                                ? ProposedRule.withoutId(entry.group(), entry.count())
                                : ProposedRule.excluding(entry.group(), entry.count()))
                        .filter(rule -> !rule.isIn(xml))
                        .forEach(rule -> byLine.putIfAbsent(rule.line(), rule));
                rules.addAll(byLine.values());
            }
        }
        return rules;
    }

    private Stream<ProposedRule> learn(List<RefusedUrlStore.Entry> recorded) {
        List<LuaPattern> exempt = patterns(Target.PLAIN_URLS);
        List<RefusedUrlStore.Entry> open = recorded.stream()
                .filter(entry -> exempt.stream()
                        .noneMatch(pattern ->
                                pattern.isFoundIn(entry.group().path().replace("?", "%3F"))))
                .toList();
        Set<String> entryPoints = Set.copyOf(List.of(filter.value(Target.ENTRY_POINT.parameter())
                .replaceAll("https?://[^/\\s]*", "")
                .split("\\s+")));
        List<RefusedUrlStore.Group> unproven = open.stream()
                .map(RefusedUrlStore.Entry::group)
                .filter(group -> group.need().path() == Need.Path.PLAIN
                        || (group.need().path() == Need.Path.ENTRY
                                && !entryPoints.contains(PercentCoding.encodePath(group.path()))))
                .toList();
        Map<String, ProposedRule> byPath = pathRules(unproven);
        List<RefusedUrlStore.Entry> checked = new ArrayList<>();
        for (RefusedUrlStore.Entry entry : open) {
            ProposedRule rule = byPath.get(entry.group().path());
            if (rule != null
                    && (rule.target() == Target.PLAIN_URLS
                            || entry.group().need().path() != Need.Path.NONE)) {
                needed.merge(rule, entry.count(), Long::sum);
            }
            if (rule == null || rule.target() != Target.PLAIN_URLS) {
                checked.add(entry);
            }
        }
        whiteList(checked);
        return needed.entrySet().stream()
                .map(rule -> new ProposedRule(
                        filter.name(),
                        rule.getKey().target(),
                        rule.getKey().line(),
                        rule.getKey().frees(),
                        rule.getValue()))
                .sorted(Comparator.comparing(ProposedRule::target).thenComparing(ProposedRule::line));
    }

    /** A page keeps its check of the query. A static file has none worth keeping, and scripts compare its URL. */
    private Map<String, ProposedRule> pathRules(List<RefusedUrlStore.Group> unproven) {
        Map<String, ProposedRule> rules = new HashMap<>();
        for (RefusedUrlStore.Group group : unproven) {
            if (group.need().path() == Need.Path.PLAIN || PathRules.isStaticFile(group.path())) {
                rules.put(group.path(), ProposedRule.exempting(filter.name(), group.path(), 0));
            } else {
                rules.putIfAbsent(
                        group.path(),
                        rule(
                                Target.ENTRY_POINT,
                                PercentCoding.encodePath(group.path()),
                                "this path, with white-listed parameters only"));
            }
        }
        PathRules.of(unproven.stream()
                        .map(group -> new PathRules.Seen(group.path(), group.base()))
                        .distinct()
                        .toList())
                .forEach((path, rule) -> rules.put(path, rule(Target.PLAIN_URLS, rule.line(), rule.frees())));
        return rules;
    }

    /** Names that differ only in their numbers, such as row[1] and row[2], share a line. */
    private void whiteList(List<RefusedUrlStore.Entry> entries) {
        List<LuaPattern> free = patterns(Target.WHITE_LIST);
        Map<String, Map<String, Long>> byShape = new HashMap<>();
        for (RefusedUrlStore.Entry entry : entries) {
            entry.group().need().names().stream()
                    .filter(name -> free.stream().noneMatch(pattern -> pattern.matchesAll(name)))
                    .forEach(name -> byShape.computeIfAbsent(
                                    DIGITS.matcher(quoteName(name)).replaceAll("%d+"), any -> new HashMap<>())
                            .merge(name, entry.count(), Long::sum));
        }
        byShape.forEach((shape, names) -> names.forEach((name, count) -> needed.merge(
                names.size() > 1
                        ? rule(Target.WHITE_LIST, shape, "such parameters with any number, on every path")
                        : rule(Target.WHITE_LIST, quoteName(name), "this parameter with any value, on every path"),
                count,
                Long::sum)));
    }

    private static String quoteName(String name) {
        return LuaPattern.quote(name).replace("{", "%{");
    }

    private ProposedRule rule(Target target, String line, String frees) {
        return new ProposedRule(filter.name(), target, line, frees, 0);
    }

    /** A line that is faulty, or holds a variable, is taken to allow nothing. */
    private List<LuaPattern> patterns(Target target) {
        List<LuaPattern> patterns = new ArrayList<>();
        filter.value(target.parameter())
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty())
                .forEach(line -> {
                    try {
                        patterns.add(LuaPattern.compile(line));
                    } catch (InvalidValueException reportedByCheck) {
                        // Learning goes on with the others.
                    }
                });
        return patterns;
    }
}
