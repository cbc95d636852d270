package io.gatehouse.config.auth;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.auth.FlowConfig.Step;
import io.gatehouse.config.auth.FlowConfig.StepType;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.SettingsReader;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.declaration.WrittenValue;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.xml.XmlElement;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/** Reads a Realm element, and adds the flows that it leaves out. */
record RealmReader(Path folder, Predicate<String> hasStep, SettingsReader settings, Diagnostics diagnostics) {
    private static final Parameter<Method> METHOD = Parameter.of(
                    "method", ValueTypes.choice(Method.class), "When the flow runs.")
            .byDefault("authenticate");
    private static final Parameter<StepType> TYPE = Parameter.of(
                    "type", ValueTypes.choice(StepType.class), "What the step does.")
            .required();
    private static final Parameter<String> PROPERTY = Parameter.of(
                    "name", ValueTypes.matching("property name", "[\\w.-]{1,100}"), "The name.")
            .required();
    private static final Parameter<String> VALUE =
            Parameter.of("value", ValueTypes.TEXT, "The value.").byDefault("");

    Optional<RealmConfig> read(XmlElement realm) {
        realm.allowOnly(
                List.of("UserDatabase", "LdapDirectory", "OpenIdProvider", "SamlProvider", "Role", "Flow"),
                diagnostics);
        Optional<DirectoryConfig> directory = realm.child("LdapDirectory")
                .flatMap(any -> realm.onlyChild("LdapDirectory", diagnostics))
                .flatMap(element -> settings.attributes(element, DirectoryConfig.PARAMETERS)
                        .map(values -> new DirectoryConfig(element.location(), values)));
        if (realm.child("UserDatabase").isPresent() && directory.isPresent()) {
            diagnostics.error(
                    directory.get().location(), "A realm has a <UserDatabase> or an <LdapDirectory>, not both.");
        }
        Optional<Settings> database = realm.child("UserDatabase")
                .flatMap(any -> realm.onlyChild("UserDatabase", diagnostics))
                .flatMap(element -> settings.attributes(element, RealmConfig.DATABASE));
        return settings.attributes(realm, RealmConfig.REALM).map(own -> {
            List<String> levels = own.get(RealmConfig.LEVELS);
            List<Settings> roles = realm.children("Role").stream()
                    .flatMap(role -> withLevel(role, RealmConfig.ROLE, levels).stream())
                    .toList();
            List<FlowConfig> flows = new ArrayList<>();
            realm.children("Flow")
                    .forEach(element -> readFlow(element, levels).ifPresent(flow -> {
                        if (flows.stream()
                                .anyMatch(other -> other.method() == flow.method()
                                        && (flow.method() != Method.STEPUP
                                                || other.level().equals(flow.level())))) {
                            diagnostics.error(
                                    element.location(),
                                    "The realm already has such a "
                                            + flow.method().word() + " flow.");
                        }
                        flows.add(flow);
                    }));
            ProviderReader providerReader = new ProviderReader(settings, diagnostics);
            Map<String, ProviderConfig> providers = providerReader.read(realm, levels);
            List<Map<String, String>> usualLogin = new ArrayList<>();
            if (providers.isEmpty() || database.isPresent() || directory.isPresent()) {
                usualLogin.add(Map.of("type", "password"));
            }
            providers.forEach(
                    (name, provider) -> usualLogin.add(Map.of("type", provider.stepType(), "provider", name)));
            addUsualFlows(flows, usualLogin, levels.get(0), realm.location());
            if (!own.isSet(RealmConfig.LOGIN_HOST)
                    && (own.isSet(RealmConfig.HOSTS) || own.isSet(RealmConfig.LOGIN_PATH))) {
                diagnostics.error(realm.location(), "<Realm>: hosts and loginPath need a loginHost.");
            }
            RealmConfig config = new RealmConfig(
                    own.get(RealmConfig.NAME),
                    realm.location(),
                    own,
                    database,
                    directory,
                    providers,
                    roles,
                    List.copyOf(flows));
            providerReader.checkSteps(realm, config);
            return config;
        });
    }

    /** Unlocking repeats the login's first stage; changing the password is offered where there is a password form. */
    private void addUsualFlows(
            List<FlowConfig> flows, List<Map<String, String>> usualLogin, String lowest, Location location) {
        Function<Method, Optional<FlowConfig>> find =
                method -> flows.stream().filter(flow -> flow.method() == method).findFirst();
        Function<List<Map<String, String>>, List<List<Step>>> firstOf = steps -> List.of(steps.stream()
                .flatMap(step -> readStep(XmlElement.of("Step", step, location)).stream())
                .toList());
        if (find.apply(Method.AUTHENTICATE).isEmpty()) {
            flows.add(new FlowConfig(Method.AUTHENTICATE, lowest, firstOf.apply(usualLogin)));
        }
        List<List<Step>> login = find.apply(Method.AUTHENTICATE).orElseThrow().stages();
        if (find.apply(Method.UNLOCK).isEmpty()) {
            List<List<Step>> proving = login.stream()
                    .filter(stage -> stage.stream().anyMatch(step -> step.type() != StepType.SET))
                    .toList();
            // What a user's own step proves is not known, so then all stages are repeated.
            boolean firstProves =
                    !proving.isEmpty() && proving.get(0).stream().noneMatch(step -> step.type() == StepType.CLASS);
            flows.add(new FlowConfig(Method.UNLOCK, lowest, firstProves ? proving.subList(0, 1) : proving));
        }
        if (find.apply(Method.CHANGEPASSWORD).isEmpty()
                && login.stream().flatMap(List::stream).anyMatch(step -> step.type() == StepType.PASSWORD)) {
            flows.add(new FlowConfig(
                    Method.CHANGEPASSWORD, lowest, firstOf.apply(List.of(Map.of("type", "changepassword")))));
        }
    }

    private Optional<Settings> withLevel(XmlElement element, List<Parameter<?>> parameters, List<String> levels) {
        Optional<Settings> values = settings.attributes(element, parameters);
        values.flatMap(given -> given.find(RealmConfig.LEVEL))
                .filter(level -> !levels.contains(level))
                .ifPresent(level -> diagnostics.error(
                        element.location(),
                        "'" + level + "' is not a level of the realm. " + Suggestions.among(level, levels)));
        return values;
    }

    private Optional<FlowConfig> readFlow(XmlElement flow, List<String> levels) {
        flow.allowOnly(List.of("Step", "FirstOf"), diagnostics);
        List<List<Step>> stages = new ArrayList<>();
        for (XmlElement stage : flow.children()) {
            boolean alternatives = stage.name().equals("FirstOf");
            if (alternatives) {
                stage.allowOnly(List.of("Step"), diagnostics);
                requireChildren(stage);
            }
            stages.add((alternatives ? stage.children("Step") : List.of(stage))
                    .stream().flatMap(step -> readStep(step).stream()).toList());
        }
        requireChildren(flow);
        return withLevel(flow, List.of(METHOD, RealmConfig.LEVEL), levels).map(values -> {
            Method method = values.get(METHOD);
            if (method == Method.STEPUP && !values.isSet(RealmConfig.LEVEL)) {
                diagnostics.error(flow.location(), "A stepup flow needs the level that it leads to.");
            } else if (method != Method.STEPUP && method != Method.AUTHENTICATE && values.isSet(RealmConfig.LEVEL)) {
                diagnostics.error(flow.location(), "Only authenticate and stepup flows lead to a level.");
            }
            if (method == Method.STEPUP
                    && stages.stream()
                            .flatMap(List::stream)
                            .anyMatch(step ->
                                    step.settings().text(Step.UNENROLLED).equalsIgnoreCase("skip"))) {
                diagnostics.warning(
                        flow.location(),
                        "With unenrolled=\"skip\", users without a second factor reach this level too.");
            }
            return new FlowConfig(method, values.find(RealmConfig.LEVEL).orElse(levels.get(0)), List.copyOf(stages));
        });
    }

    private void requireChildren(XmlElement element) {
        if (element.children().isEmpty()) {
            diagnostics.error(element.location(), "<" + element.name() + "> needs a <Step>.");
        }
    }

    private Optional<Step> readStep(XmlElement step) {
        String written =
                step.attributes().getOrDefault("type", step.attributes().containsKey("class") ? "class" : "");
        return settings.attributes(XmlElement.of("Step", Map.of("type", written), step.location()), List.of(TYPE))
                .map(values -> values.get(TYPE))
                .flatMap(type -> {
                    step.allowOnly(
                            type == StepType.SET || type == StepType.CLASS ? List.of("property") : List.of(),
                            diagnostics);
                    Map<String, String> properties = new LinkedHashMap<>();
                    step.children("property")
                            .forEach(property -> settings.attributes(property, List.of(PROPERTY, VALUE))
                                    .ifPresent(pair -> properties.put(pair.get(PROPERTY), pair.get(VALUE))));
                    List<WrittenValue> attributes = WrittenValue.attributesOf(step).stream()
                            .filter(value -> !value.name().equals("type"))
                            .toList();
                    Optional<Settings> values = settings.read(
                            "<Step type=\"" + written + "\">", step.location(), Step.parametersOf(type), attributes);
                    values.filter(given -> type == StepType.CHANGEPASSWORD
                                    && given.get(Step.MIN_LENGTH) < Step.USUAL_MIN_LENGTH)
                            .ifPresent(given -> diagnostics.warning(
                                    step.location(),
                                    "minLength allows passwords of fewer than " + Step.USUAL_MIN_LENGTH
                                            + " characters, which the console does not accept."));
                    values.flatMap(given -> given.find(Step.CLASS))
                            .filter(name -> !hasStep.test(name))
                            .ifPresent(name -> diagnostics.error(
                                    step.location(),
                                    "'" + name + "' is not a LoginStep with a public constructor in "
                                            + folder.resolve("WEB-INF") + "."));
                    return values.map(given -> new Step(type, given, Map.copyOf(properties)));
                });
    }
}
