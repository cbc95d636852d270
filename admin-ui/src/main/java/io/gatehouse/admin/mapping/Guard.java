package io.gatehouse.admin.mapping;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.ejb.learn.ProposedRule;
import io.gatehouse.keybox.Secrets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A protection that a mapping first only tries, and then enforces with the rules that were learnt meanwhile. */
public enum Guard {
    RULES("Rule filter", "ModsecurityFilter", "DetectionOnly", "true"),
    LINKS("URL encryption", "UrlEncryptionFilter", "Encryption_ReportOnly", "true"),
    CSRF("CSRF protection", "CSRFFilter", "CSRFPolicy", "ORIGIN_MISMATCH:trace\nID_MISMATCH:trace");

    private static final String RULES_FILE = "WEB-INF/rules.conf";
    private static final String CORE_RULES = """
            SecRule REQUEST_HEADERS:Content-Type "@contains json" "id:1001,phase:1,t:lowercase,pass,nolog,ctl:requestBodyProcessor=JSON"
            SecRule REQUEST_HEADERS:Content-Type "@rx ^(application|text)/([^;]+[+])?xml" "id:1002,phase:1,t:lowercase,pass,nolog,ctl:requestBodyProcessor=XML"
            SecRule REQBODY_ERROR "!@eq 0" "id:1003,phase:2,deny,status:400,log,msg:'The body cannot be parsed'"
            Include /usr/share/modsecurity-crs/owasp-crs.load
            """;

    public enum Mode {
        OFF,
        REPORTS,
        ENFORCES
    }

    private final String label;
    private final String type;
    private final String modeParameter;
    private final String reportOnly;

    Guard(String label, String type, String modeParameter, String reportOnly) {
        this.label = label;
        this.type = type;
        this.modeParameter = modeParameter;
        this.reportOnly = reportOnly;
    }

    public String getLabel() {
        return label;
    }

    Optional<FilterRow> on(MappingView mapping) {
        return mapping.filters().stream()
                .filter(row -> row.is(type) && row.on())
                .findFirst();
    }

    Mode modeOn(MappingView mapping) {
        return on(mapping)
                .map(row -> row.filter()
                                .parameters()
                                .getOrDefault(modeParameter, "")
                                .matches("(?is)true|on|.*ID_MISMATCH:trace.*")
                        ? Mode.REPORTS
                        : Mode.ENFORCES)
                .orElse(Mode.OFF);
    }

    ConfigFiles report(ConfigFiles files, Site site, String servlet) {
        String rulesFile = site.file().replaceFirst("(WEB-INF/)?web\\.xml$", RULES_FILE);
        boolean needsRules = this == RULES
                && !files.has(rulesFile)
                && on(new MappingView(site.open(files), servlet)).isEmpty();
        return site.edit(needsRules ? files.with(rulesFile, CORE_RULES) : files, xml -> {
            MappingView mapping = new MappingView(xml, servlet);
            setMode(xml, on(mapping).map(FilterRow::name).orElseGet(() -> add(mapping, site)), reportOnly);
        });
    }

    void enforce(MappingView mapping, List<ProposedRule> rules) {
        rules.forEach(rule -> rule.addTo(mapping.xml()));
        on(mapping).ifPresent(row -> setMode(mapping.xml(), row.name(), ""));
    }

    private void setMode(WebXml xml, String filter, String value) {
        xml.set(Kind.FILTER, filter, Parameter.of(modeParameter, ValueTypes.TEXT, ""), value);
    }

    /** It comes after the login, and sees URLs once they are decrypted. */
    private String add(MappingView mapping, Site site) {
        WebXml xml = mapping.xml();
        String name = xml.freeName(Kind.FILTER, mapping.name() + "-" + name().toLowerCase(Locale.ROOT));
        xml.add(new WebXml.Component(
                Kind.FILTER,
                name,
                type,
                new TreeMap<>(
                        switch (this) {
                            case RULES -> Map.of("ConfigFile", RULES_FILE);
                            case LINKS ->
                                Map.of(
                                        "Encryption_EntryPoint",
                                        site.path() + mapping.entry(),
                                        "Encryption_Key",
                                        Secrets.randomText(18),
                                        "Encryption_UrlEnforcement",
                                        "encrypted",
                                        "Encryption_Query",
                                        "encrypted");
                            // A link from another site is no attack.
                            case CSRF -> Map.of("InjectedIdCheck", "true", "RefererHeaderCheck", "false");
                        })));
        int place = mapping.filters().stream()
                .filter(row -> row.is(MappingView.SESSION)
                        || row.is(MappingView.LOGIN)
                        || (this != LINKS && row.is(LINKS.type)))
                .mapToInt(row -> row.rule().index() + 1)
                .max()
                .orElse(0);
        new MappingEditor(xml, mapping.name()).assign(name, place);
        return name;
    }
}
