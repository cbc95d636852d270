package io.gatehouse.config.edit;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.XmlText.Node;
import io.gatehouse.config.revision.ConfigFiles;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One realm of auth.xml as it is written, for reading and editing. */
public final class RealmXml {
    public static final String DIRECTORY = "LdapDirectory";
    private static final String FILE = "auth.xml";
    private static final Map<String, String> STEP_TYPES = Map.of("OpenIdProvider", "oidc", "SamlProvider", "saml");

    /** A provider or a directory. The latter's name is empty. */
    public record Source(String element, String name, Map<String, String> attributes) {}

    private final ConfigFiles files;
    private final XmlText xml;
    private final String name;

    /** The realm is added if the file lacks it. */
    public RealmXml(ConfigFiles files, String name) {
        this.files = files;
        this.name = name;
        this.xml = new XmlText(files.has(FILE) ? files.text(FILE) : "<auth>\n</auth>\n");
        Stream.concat(new Sites(files).realms().stream(), Stream.of(name))
                .filter(each -> realm(each).isEmpty())
                .forEach(each -> xml.append(xml.root(), "Realm", XmlText.emptyElement("Realm", Map.of("name", each))));
    }

    public ConfigFiles saved() {
        return files.with(FILE, xml.toString());
    }

    private Optional<Node> realm(String wanted) {
        return xml.root().children("Realm").stream()
                .filter(each -> wanted.equals(xml.attributes(each).get("name")))
                .findFirst();
    }

    private Node realm() {
        return realm(name).orElseThrow();
    }

    /** Empty if it is not set. */
    public String attribute(String attribute) {
        return xml.attributes(realm()).getOrDefault(attribute, "");
    }

    public RealmXml set(String attribute, String value) {
        xml.setAttribute(realm(), attribute, value);
        return this;
    }

    public String strongestLevel() {
        List<String> levels = RealmConfig.LEVELS
                .type()
                .parse(
                        attribute("levels").isEmpty()
                                ? requireNonNull(RealmConfig.LEVELS.about().defaultValue())
                                : attribute("levels"));
        return levels.get(levels.size() - 1);
    }

    /** Whether its groups are no longer its roles. */
    public boolean hasRoleElements() {
        return !realm().children("Role").isEmpty();
    }

    public boolean hasUserDatabase() {
        return !realm().children("UserDatabase").isEmpty();
    }

    public List<Source> sources() {
        return sourceNodes()
                .map(node ->
                        new Source(node.tag(), xml.attributes(node).getOrDefault("name", ""), xml.attributes(node)))
                .toList();
    }

    private Stream<Node> sourceNodes() {
        return realm().all().stream()
                .filter(node -> STEP_TYPES.containsKey(node.tag()) || node.tag().equals(DIRECTORY));
    }

    private Node source(String sourceName) {
        return sourceNodes()
                .filter(node -> xml.attributes(node).getOrDefault("name", "").equals(sourceName))
                .findFirst()
                .orElseThrow(() -> new InvalidValueException("The realm has no such provider or directory."));
    }

    /** People can use it at once, and the ways of logging in that the realm had stay. */
    public RealmXml add(String element, Map<String, String> attributes) {
        spellOutLogin();
        xml.append(realm(), element, XmlText.emptyElement(element, attributes));
        return offer(
                element.equals(DIRECTORY) ? step("password") : stepTo(element, attributes.getOrDefault("name", "")),
                true);
    }

    public RealmXml change(String sourceName, Map<String, String> attributes) {
        attributes.forEach((attribute, value) -> xml.setAttribute(source(sourceName), attribute, value));
        return this;
    }

    public RealmXml remove(String sourceName) {
        String element = source(sourceName).tag();
        if (!element.equals(DIRECTORY)) {
            offer(stepTo(element, sourceName), false);
        }
        xml.remove(source(sourceName));
        return this;
    }

    private static Map<String, String> step(String type) {
        return Map.of("type", type);
    }

    private static Map<String, String> stepTo(String element, String provider) {
        return new TreeMap<>(Map.of("type", requireNonNull(STEP_TYPES.get(element)), "provider", provider))
                .descendingMap();
    }

    /** Whether the login's first stage has such a step. */
    public boolean offers(String type) {
        return login().isEmpty()
                ? usualLogin().contains(step(type))
                : find(login(), step(type)).isPresent();
    }

    public RealmXml offer(String type, boolean on) {
        return offers(type) == on ? this : offer(step(type), on);
    }

    private RealmXml offer(Map<String, String> step, boolean on) {
        spellOutLogin();
        if (!put(this::login, step, on)) {
            throw new InvalidValueException("The realm needs one way to log in.");
        }
        return this;
    }

    /** Whether the step-up to the strongest level begins with such a step. */
    public boolean asksFor(String type) {
        return find(stepUp(), step(type)).isPresent();
    }

    public boolean hasStepUp() {
        return stepUp().isPresent();
    }

    public RealmXml askFor(String type, boolean on) {
        if (on && !hasStepUp()) {
            addFlow(
                    new TreeMap<>(Map.of("method", "stepup", "level", strongestLevel())).descendingMap(),
                    List.of(step(type)));
        } else if (hasStepUp() && !put(this::stepUp, step(type), on)) {
            xml.remove(stepUp().orElseThrow());
        }
        return this;
    }

    private Optional<Node> login() {
        return flow("authenticate").findFirst();
    }

    private Optional<Node> stepUp() {
        return flow("stepup")
                .filter(flow -> strongestLevel().equals(xml.attributes(flow).get("level")))
                .findFirst();
    }

    private Stream<Node> flow(String method) {
        return realm().children("Flow").stream()
                .filter(flow -> !flow.all().isEmpty()
                        && xml.attributes(flow)
                                .getOrDefault("method", "authenticate")
                                .equalsIgnoreCase(method));
    }

    /** What a realm without a flow offers. */
    private List<Map<String, String>> usualLogin() {
        List<Map<String, String>> steps = new ArrayList<>();
        sources().stream()
                .filter(source -> !source.element.equals(DIRECTORY))
                .forEach(source -> steps.add(stepTo(source.element, source.name)));
        if (steps.isEmpty() || hasUserDatabase() || steps.size() < sources().size()) {
            steps.add(0, step("password"));
        }
        return steps;
    }

    private void spellOutLogin() {
        if (login().isEmpty()) {
            addFlow(Map.of(), usualLogin());
        }
    }

    private void addFlow(Map<String, String> attributes, List<Map<String, String>> steps) {
        xml.append(
                realm(),
                "Flow",
                XmlText.emptyElement("Flow", attributes).replaceFirst("/>$", ">") + "\n      <FirstOf>"
                        + steps.stream()
                                .map(step -> "\n        " + XmlText.emptyElement("Step", step))
                                .collect(Collectors.joining())
                        + "\n      </FirstOf>\n    </Flow>");
    }

    private static List<Node> firstStage(Node flow) {
        Node stage = flow.all().get(0);
        return stage.tag().equals("FirstOf") ? stage.all() : List.of(stage);
    }

    private Optional<Node> find(Optional<Node> flow, Map<String, String> step) {
        return flow.stream()
                .flatMap(found -> firstStage(found).stream())
                .filter(node -> xml.attributes(node).entrySet().containsAll(step.entrySet()))
                .findFirst();
    }

    /** Adds an alternative to the first stage, or takes one away. False, and without effect, for the last one. */
    private boolean put(Supplier<Optional<Node>> flow, Map<String, String> step, boolean on) {
        Optional<Node> present = find(flow.get(), step);
        Node stage = flow.get().orElseThrow().all().get(0);
        if (present.isPresent() && !on) {
            if (firstStage(flow.get().orElseThrow()).size() == 1) {
                return false;
            }
            xml.remove(present.get());
        } else if (present.isEmpty() && on && stage.tag().equals("FirstOf")) {
            xml.append(stage, "Step", XmlText.emptyElement("Step", step));
        } else if (present.isEmpty() && on) {
            xml.replace(stage, "<FirstOf>" + xml.source(stage) + XmlText.emptyElement("Step", step) + "</FirstOf>");
        }
        return true;
    }
}
