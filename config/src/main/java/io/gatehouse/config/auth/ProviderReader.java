package io.gatehouse.config.auth;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.auth.FlowConfig.Step;
import io.gatehouse.config.auth.FlowConfig.StepType;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.SettingsReader;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.xml.XmlElement;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Reads a realm's OpenIdProvider and SamlProvider elements, and checks the steps that name them. */
record ProviderReader(SettingsReader settings, Diagnostics diagnostics) {
    Map<String, ProviderConfig> read(XmlElement realm, List<String> levels) {
        Map<String, ProviderConfig> providers = new LinkedHashMap<>();
        for (XmlElement element : elementsOf(realm)) {
            element.allowOnly(List.of("Level"), diagnostics);
            List<Settings> own = element.children("Level").stream()
                    .flatMap(level -> readLevel(level, levels).stream())
                    .sorted(Comparator.comparingInt(level -> levels.indexOf(level.get(ProviderConfig.LEVEL_NAME))))
                    .toList();
            settings.attributes(
                            element,
                            element.name().equals("SamlProvider") ? ProviderConfig.SAML : ProviderConfig.PROVIDER)
                    .ifPresent(values -> {
                        ProviderConfig provider =
                                new ProviderConfig(values.get(RealmConfig.NAME), element.location(), values, own);
                        if (provider.isSaml()) {
                            checkSaml(provider);
                        } else {
                            check(provider);
                        }
                        if (providers.put(provider.name(), provider) != null) {
                            diagnostics.error(
                                    element.location(),
                                    "The realm already has a provider named '" + provider.name() + "'.");
                        }
                    });
        }
        return Collections.unmodifiableMap(providers);
    }

    private static List<XmlElement> elementsOf(XmlElement realm) {
        return realm.children().stream()
                .filter(element -> element.name().matches("(OpenId|Saml)Provider"))
                .toList();
    }

    private Optional<Settings> readLevel(XmlElement element, List<String> levels) {
        Optional<Settings> level = settings.attributes(element, ProviderConfig.LEVEL);
        level.ifPresent(values -> {
            String name = values.get(ProviderConfig.LEVEL_NAME);
            if (!levels.contains(name)) {
                diagnostics.error(
                        element.location(),
                        "'" + name + "' is not a level of the realm. " + Suggestions.among(name, levels));
            } else if (!values.isSet(ProviderConfig.ACR) && !values.isSet(ProviderConfig.AMR)) {
                diagnostics.error(element.location(), "<Level> needs acr or amr.");
            }
        });
        return level;
    }

    private void checkSaml(ProviderConfig provider) {
        Settings values = provider.settings();
        if (values.get(ProviderConfig.SIGN_REQUESTS) && !values.isSet(ProviderConfig.KEY)) {
            diagnostics.error(provider.location(), "<SamlProvider>: signRequests needs a key.");
        }
        if (values.get(ProviderConfig.ALLOW).stream().anyMatch(rule -> rule.startsWith("domain:"))
                && !values.isSet(ProviderConfig.EMAIL_ATTRIBUTE)) {
            diagnostics.error(provider.location(), "<SamlProvider>: a domain: rule needs emailAttribute.");
        }
        if (provider.levels().stream().anyMatch(level -> level.isSet(ProviderConfig.AMR))) {
            diagnostics.error(provider.location(), "<SamlProvider>: a <Level> takes acr only.");
        }
    }

    private void check(ProviderConfig provider) {
        Settings values = provider.settings();
        if (values.isSet(ProviderConfig.CLIENT_SECRET) && values.isSet(ProviderConfig.CLIENT_KEY)) {
            diagnostics.error(provider.location(), "<OpenIdProvider> takes clientSecret or clientKey, not both.");
        }
        if (values.isSet(ProviderConfig.CLIENT_KEY_ID) && !values.isSet(ProviderConfig.CLIENT_KEY)) {
            diagnostics.error(provider.location(), "<OpenIdProvider>: clientKeyId needs a clientKey.");
        }
        if (values.get(ProviderConfig.ISSUER)
                        .matches(".*(\\{tenantid}|login\\.microsoftonline\\.\\w+/(common|organizations)/).*")
                && values.get(ProviderConfig.TENANTS).isEmpty()) {
            diagnostics.error(
                    provider.location(),
                    "<OpenIdProvider>: this issuer serves many tenants. List those that may log in as tenants.");
        }
    }

    void checkSteps(XmlElement realm, RealmConfig config) {
        List<String> declared = elementsOf(realm).stream()
                .map(element -> element.attributes().getOrDefault("name", "").strip())
                .toList();
        for (FlowConfig flow : config.flows()) {
            for (int stage = 0; stage < flow.stages().size(); stage++) {
                for (Step step : flow.stages().get(stage)) {
                    Optional<String> name = step.settings().find(Step.PROVIDER);
                    Location location = step.settings().location(Step.PROVIDER);
                    if (name.isPresent() && !declared.contains(name.get())) {
                        diagnostics.error(
                                location,
                                "The realm has no provider '" + name.get() + "'. "
                                        + Suggestions.among(name.get(), declared));
                    } else if (step.type() == StepType.BEARER
                            && flow.method() != Method.UNLOCK
                            && (stage > 0 || flow.method() != Method.AUTHENTICATE)) {
                        diagnostics.error(
                                location, "A bearer step belongs in the first stage of the authenticate flow.");
                    } else if (name.map(config.providers()::get)
                            .filter(provider -> provider.isSaml() != (step.type() == StepType.SAML))
                            .isPresent()) {
                        diagnostics.error(
                                location,
                                "A saml step needs a SamlProvider, and an oidc or bearer step an OpenIdProvider.");
                    } else if (step.type() == StepType.OIDC || step.type() == StepType.SAML) {
                        name.map(config.providers()::get)
                                .ifPresent(provider -> checkLogin(step, flow, provider, config));
                    }
                }
            }
        }
        warnOfSharedNames(config);
    }

    private void checkLogin(Step step, FlowConfig flow, ProviderConfig provider, RealmConfig realm) {
        Location location = step.settings().location(Step.PROVIDER);
        List<String> levels = realm.settings().get(RealmConfig.LEVELS);
        if (flow.method() == Method.RECHECK || flow.method() == Method.CHANGEPASSWORD) {
            diagnostics.error(location, "A " + flow.method().word() + " flow cannot lead to a provider.");
        }
        step.levelDemandedIn(flow)
                .filter(level -> !levels.contains(level)
                        || provider.reaching(level, levels).isEmpty())
                .ifPresent(level -> diagnostics.error(
                        location, "The provider '" + provider.name() + "' has no <Level> that gives " + level + "."));
    }

    private void warnOfSharedNames(RealmConfig realm) {
        Set<String> suffixes = new HashSet<>();
        if (realm.flows().stream()
                .filter(flow -> flow.method() == Method.AUTHENTICATE)
                .flatMap(flow -> flow.stages().stream())
                .flatMap(List::stream)
                .anyMatch(step -> Set.of(
                                StepType.PASSWORD,
                                StepType.BASIC,
                                StepType.SOAP,
                                StepType.CERTIFICATE,
                                StepType.PASSKEY)
                        .contains(step.type()))) {
            suffixes.add("");
        }
        Set<String> issuers = new HashSet<>();
        realm.providers().values().stream()
                .filter(provider -> realm.uses(provider)
                        && issuers.add(provider.settings()
                                .get(provider.isSaml() ? ProviderConfig.METADATA : ProviderConfig.ISSUER)))
                .filter(provider -> !suffixes.add(
                        provider.settings().find(ProviderConfig.USER_SUFFIX).orElse("")))
                .forEach(
                        provider -> diagnostics.warning(
                                provider.location(),
                                "People from '" + provider.name()
                                        + "' may have the same names as others of the realm. An application that reads only userid takes them for the same; userSuffix keeps them apart."));
    }
}
