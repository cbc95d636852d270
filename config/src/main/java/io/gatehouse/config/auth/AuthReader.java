package io.gatehouse.config.auth;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.auth.AssemblerConfig.Selector;
import io.gatehouse.config.auth.AuthConfig.KeyObjectConfig;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.SettingsReader;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.config.xml.XmlElement;
import io.gatehouse.config.xml.XmlReader;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/** Reads auth.xml. Without it, or without a Realm in it, there is one realm, default, with password login. */
public final class AuthReader {
    private static final Parameter<String> NAME = RealmConfig.NAME;
    private static final Parameter<Boolean> DEFAULT = Parameter.of(
                    "default", ValueTypes.BOOLEAN, "Used when no other fits.")
            .byDefault("false");
    private static final Parameter<String> DOMAIN = Parameter.of("domain", RealmConfig.WORD, "A realm.");
    private static final Parameter<String> RESOURCE = Parameter.of(
            "resource", ValueTypes.PATH.map(path -> path.replaceFirst("/\\*?$", "")), "A path, with all below it.");
    private static final Parameter<String> KEY =
            Parameter.of("key", RealmConfig.WORD, "A KeyObject.").required();
    private static final Parameter<String> CERTIFICATE =
            Parameter.of("certificate", ValueTypes.TEXT, "A key reference.").required();
    private static final Parameter<String> PRIVATE_KEY =
            Parameter.of("privateKey", ValueTypes.TEXT, "A key reference.");

    private final Path folder;
    private final Diagnostics diagnostics;
    private final SettingsReader settings;
    private final RealmReader realmReader;
    private final Parameter<String> passphrase;

    /** {@code hasStep} tells whether a user's own login step of that class can be loaded. */
    public AuthReader(Path folder, Predicate<String> hasStep, Variables variables, Diagnostics diagnostics) {
        this.folder = folder;
        this.diagnostics = diagnostics;
        this.settings = new SettingsReader(variables, folder, diagnostics);
        this.realmReader = new RealmReader(folder, hasStep, settings, diagnostics);
        this.passphrase = Parameter.of(
                        "passPhrase",
                        ValueTypes.TEXT.map(text ->
                                text.startsWith("pipe://") ? variables.run(text.substring("pipe://".length())) : text),
                        "The text, or pipe:// and a command that prints it.")
                .secret();
    }

    public AuthConfig read() {
        Path file = folder.resolve("auth.xml");
        XmlElement empty = XmlElement.of("auth", Map.of(), new Location(file.toString(), 0));
        // A link that leads nowhere is a fault, not a reason to do without the file.
        XmlElement root = Files.exists(file, LinkOption.NOFOLLOW_LINKS)
                ? XmlReader.read(file, "auth", diagnostics).orElse(empty)
                : empty;
        root.allowOnly(List.of("Realm", "TokenAssembler", "KeyStore"), diagnostics);
        List<XmlElement> realmElements = root.child("Realm").isPresent()
                ? root.children("Realm")
                : List.of(XmlElement.of("Realm", Map.of("name", "default"), root.location()));
        Map<String, RealmConfig> realms = byName(realmElements, realmReader::read);
        root.children("KeyStore").forEach(store -> {
            store.allowOnly(List.of("KeyObject"), diagnostics);
            settings.attributes(
                    store,
                    List.of(
                            Parameter.of("id", ValueTypes.TEXT, "A label."),
                            Parameter.of("name", ValueTypes.TEXT, "A label.")));
        });
        List<XmlElement> keyElements = root.children("KeyStore").stream()
                .flatMap(store -> store.children("KeyObject").stream())
                .toList();
        Map<String, KeyObjectConfig> keys = byName(keyElements, this::readKey);
        Map<String, AssemblerConfig> assemblers =
                byName(root.children("TokenAssembler"), element -> readAssembler(element, names(realmElements), keys));
        Set<Selector> taken = new HashSet<>();
        assemblers.values().stream()
                .filter(assembler -> !assembler.selectors().stream().allMatch(taken::add))
                .forEach(assembler ->
                        diagnostics.error(assembler.location(), "An earlier TokenAssembler has the same Selector."));
        return new AuthConfig(folder, realms, List.copyOf(assemblers.values()), keys);
    }

    private static List<String> names(List<XmlElement> elements) {
        return elements.stream()
                .map(element -> element.attributes().getOrDefault("name", "").strip())
                .toList();
    }

    private <T> Map<String, T> byName(List<XmlElement> elements, Function<XmlElement, Optional<T>> reader) {
        Map<String, T> read = new LinkedHashMap<>();
        for (XmlElement element : elements) {
            reader.apply(element).ifPresent(value -> {
                String name = settings.attributes(
                                XmlElement.of(
                                        element.name(),
                                        Map.of("name", names(List.of(element)).get(0)),
                                        element.location()),
                                List.of(NAME))
                        .orElseThrow()
                        .get(NAME);
                if (read.put(name, value) != null) {
                    diagnostics.error(
                            element.location(), "There is already a <" + element.name() + "> named '" + name + "'.");
                }
            });
        }
        return Collections.unmodifiableMap(read);
    }

    private Optional<KeyObjectConfig> readKey(XmlElement element) {
        return settings.attributes(element, List.of(NAME, CERTIFICATE, PRIVATE_KEY, passphrase))
                .map(values -> new KeyObjectConfig(
                        element.location(),
                        values.get(CERTIFICATE),
                        values.find(PRIVATE_KEY),
                        values.find(passphrase)));
    }

    private Optional<AssemblerConfig> readAssembler(
            XmlElement element, List<String> realms, Map<String, KeyObjectConfig> keys) {
        element.allowOnly(List.of("Selector", "TokenSpec", "Signer"), diagnostics);
        List<Selector> selectors = element.children("Selector").stream()
                .flatMap(selector -> readSelector(selector, realms).stream())
                .toList();
        Optional<String> signer = element.child("Signer")
                .flatMap(given -> settings.attributes(given, List.of(KEY)))
                .map(values -> values.get(KEY));
        List<String> signing = keys.keySet().stream()
                .filter(name -> requireNonNull(keys.get(name)).privateKey().isPresent())
                .toList();
        signer.filter(name -> !signing.contains(name))
                .ifPresent(name -> diagnostics.error(
                        element.child("Signer").orElseThrow().location(),
                        "'" + name + "' is not a KeyObject with a private key. " + Suggestions.among(name, signing)));
        Optional<Settings> own = settings.attributes(element, List.of(NAME));
        return element.onlyChild("TokenSpec", diagnostics).flatMap(spec -> {
            spec.allowOnly(List.of("field"), diagnostics);
            List<Settings> fields = spec.children("field").stream()
                    .flatMap(field -> settings.attributes(field, AssemblerConfig.FIELD).stream())
                    .toList();
            return settings.attributes(spec, AssemblerConfig.SPEC).flatMap(values -> {
                if (values.get(AssemblerConfig.VERSION).equals("JWT") && !values.isSet(AssemblerConfig.AUDIENCE)) {
                    diagnostics.error(
                            spec.location(),
                            "A JWT needs an audience, so that one application cannot use it at another.");
                }
                return own.map(named ->
                        new AssemblerConfig(named.get(NAME), element.location(), selectors, values, fields, signer));
            });
        });
    }

    private Optional<Selector> readSelector(XmlElement element, List<String> realms) {
        return settings.attributes(element, List.of(DEFAULT, DOMAIN, RESOURCE)).flatMap(values -> {
            values.find(DOMAIN)
                    .filter(name -> !realms.contains(name))
                    .ifPresent(name -> diagnostics.error(
                            element.location(),
                            "There is no realm '" + name + "'. " + Suggestions.among(name, realms)));
            boolean narrowed = values.isSet(DOMAIN) || values.isSet(RESOURCE);
            if (values.get(DEFAULT) ? narrowed : !narrowed && !values.isSet(DEFAULT)) {
                diagnostics.error(
                        element.location(),
                        "<Selector> takes either default=\"true\", or a domain, a resource or both.");
            }
            // default="false" alone selects nothing.
            return Optional.of(new Selector(values.find(DOMAIN), values.find(RESOURCE)))
                    .filter(any -> narrowed || values.get(DEFAULT));
        });
    }
}
