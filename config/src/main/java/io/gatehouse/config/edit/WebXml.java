package io.gatehouse.config.edit;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.XmlText.Node;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A web.xml as it is written, for reading and editing. It need not be valid, only well-formed. */
public final class WebXml {
    public static final String URL_PATTERN = "url-pattern";
    public static final String EXCLUSION = "exclude-url-regex";

    /** {@code type} is the class without a nevisProxy namespace. */
    public record Component(Kind kind, String name, String type, Map<String, String> parameters) {

        /** Under any of the parameter's spellings; empty if it is not set. */
        public String value(Parameter<?> parameter) {
            return parameters.entrySet().stream()
                    .filter(set -> spellings(parameter).contains(set.getKey()))
                    .map(Map.Entry::getValue)
                    .reduce("", (earlier, later) -> later);
        }
    }

    /**
     * A filter-mapping or servlet-mapping element.
     *
     * @param index its place among those of its kind
     * @param byAddress whether it holds only for some clients
     */
    public record Rule(
            Kind kind,
            int index,
            String component,
            List<String> patterns,
            List<String> servlets,
            List<String> exclusions,
            boolean byAddress) {}

    private final XmlText xml;

    public WebXml(String text) {
        xml = new XmlText(text);
    }

    public List<Component> components(Kind kind) {
        return xml.root().children(kind.word()).stream()
                .map(node -> {
                    Map<String, String> parameters = new LinkedHashMap<>();
                    node.children("init-param")
                            .forEach(each ->
                                    parameters.put(xml.value(each, "param-name"), xml.value(each, "param-value")));
                    String type = xml.value(node, kind.word() + "-class");
                    return new Component(
                            kind,
                            nameOf(node, kind),
                            type.substring(type.lastIndexOf(':') + 1).strip(),
                            parameters);
                })
                .toList();
    }

    public Optional<Component> find(Kind kind, String name) {
        return components(kind).stream()
                .filter(component -> component.name.equals(name))
                .findFirst();
    }

    public Component get(Kind kind, String name) {
        return find(kind, name)
                .orElseThrow(() -> new InvalidValueException("There is no " + kind.word() + " '" + name + "'."));
    }

    /** The wanted name, with a number if it is taken. */
    public String freeName(Kind kind, String wanted) {
        return IntStream.iterate(1, n -> n + 1)
                .mapToObj(n -> n == 1 ? wanted : wanted + n)
                .filter(name -> find(kind, name).isEmpty())
                .findFirst()
                .orElseThrow();
    }

    public void add(Component component) {
        String word = component.kind.word();
        if (find(component.kind, component.name).isPresent()) {
            throw new InvalidValueException("There is already a " + word + " named '" + component.name + "'.");
        }
        String content = Stream.concat(
                        Stream.of(
                                XmlText.element(word + "-name", component.name),
                                XmlText.element(word + "-class", component.type)),
                        component.parameters.entrySet().stream()
                                .map(each -> initParameter(each.getKey(), each.getValue())))
                .map(line -> "\n    " + line)
                .collect(Collectors.joining());
        xml.append(xml.root(), word, "<" + word + ">" + content + "\n  </" + word + ">");
    }

    /** With its mappings. */
    public void remove(Kind kind, String name) {
        xml.remove(node(kind, name));
        rules(kind).stream()
                .filter(rule -> rule.component.equals(name))
                .sorted(Comparator.comparingInt(rule -> -rule.index))
                .forEach(this::remove);
    }

    /** An empty value removes the parameter; one that is the same leaves the text alone. */
    public void set(Kind kind, String name, Parameter<?> parameter, String value) {
        if (get(kind, name).value(parameter).equals(value)) {
            return;
        }
        Supplier<List<Node>> written = () -> node(kind, name).children("init-param").stream()
                .filter(each -> spellings(parameter).contains(xml.value(each, "param-name")))
                .toList();
        while (written.get().size() > (value.isEmpty() ? 0 : 1)) {
            xml.remove(written.get().get(0));
        }
        if (value.isEmpty()) {
            return;
        }
        if (written.get().isEmpty()) {
            xml.append(node(kind, name), "init-param", initParameter(parameter.name(), value));
        } else if (written.get().get(0).children("param-value").isEmpty()) {
            xml.append(written.get().get(0), "param-value", XmlText.element("param-value", value));
        } else {
            xml.setValue(written.get().get(0).children("param-value").get(0), value);
        }
    }

    /** Adds to a parameter with one value a line. All that is written there stays, comments too. */
    public void addLine(Kind kind, String name, Parameter<?> parameter, String line) {
        node(kind, name).children("init-param").stream()
                .filter(each -> spellings(parameter).contains(xml.value(each, "param-name")))
                .flatMap(each -> each.children("param-value").stream())
                .reduce((earlier, later) -> later)
                .ifPresentOrElse(value -> xml.addLine(value, line), () -> set(kind, name, parameter, line));
    }

    public List<Rule> rules(Kind kind) {
        List<Node> nodes = ruleNodes(kind);
        return IntStream.range(0, nodes.size())
                .mapToObj(index -> {
                    Node node = nodes.get(index);
                    return new Rule(
                            kind,
                            index,
                            nameOf(node, kind),
                            xml.values(node, URL_PATTERN),
                            kind == Kind.FILTER ? xml.values(node, "servlet-name") : List.of(),
                            xml.values(node, EXCLUSION),
                            !node.children("IP").isEmpty()
                                    || !node.children("exclude-IP").isEmpty());
                })
                .toList();
    }

    /** Puts a new rule before the one at that index, or last if there is none. */
    public void addRule(Kind kind, String component, List<String> patterns, int before) {
        String word = kind.word();
        insert(
                kind,
                before,
                "<" + word + "-mapping>" + XmlText.element(word + "-name", component)
                        + patterns.stream()
                                .map(pattern -> XmlText.element(URL_PATTERN, pattern))
                                .collect(Collectors.joining())
                        + "</" + word + "-mapping>");
    }

    /** A filter-mapping for whatever one servlet serves. */
    public void addServletRule(String filter, String servlet, int before) {
        insert(
                Kind.FILTER,
                before,
                "<filter-mapping>" + XmlText.element("filter-name", filter) + XmlText.element("servlet-name", servlet)
                        + "</filter-mapping>");
    }

    public void move(Rule rule, int before) {
        String source = xml.source(node(rule));
        if (before != rule.index && before != rule.index + 1) {
            remove(rule);
            insert(rule.kind, before > rule.index ? before - 1 : before, source);
        }
    }

    public void remove(Rule rule) {
        xml.remove(node(rule));
    }

    /** Gives the rule exactly these children of one name. Those that it has already stay where they are. */
    public void setAll(Rule rule, String child, Collection<String> values) {
        for (String value : values) {
            if (!xml.values(node(rule), child).contains(value)) {
                xml.append(node(rule), child, XmlText.element(child, value));
            }
        }
        for (int i = node(rule).children(child).size() - 1; i >= 0; i--) {
            Node written = node(rule).children(child).get(i);
            if (!values.contains(xml.value(written))) {
                xml.remove(written);
            }
        }
    }

    private void insert(Kind kind, int before, String source) {
        if (before < ruleNodes(kind).size()) {
            xml.insertBefore(ruleNodes(kind).get(before), source);
        } else {
            xml.append(xml.root(), kind.word() + "-mapping", source);
        }
    }

    private List<Node> ruleNodes(Kind kind) {
        return xml.root().children(kind.word() + "-mapping");
    }

    private Node node(Rule rule) {
        return ruleNodes(rule.kind).get(rule.index);
    }

    private Node node(Kind kind, String name) {
        return xml.root().children(kind.word()).get(components(kind).indexOf(get(kind, name)));
    }

    private String nameOf(Node node, Kind kind) {
        return xml.value(node, kind.word() + "-name");
    }

    private static List<String> spellings(Parameter<?> parameter) {
        return Stream.concat(Stream.of(parameter.name()), parameter.about().aliases().stream())
                .toList();
    }

    private static String initParameter(String name, String value) {
        return "<init-param>" + XmlText.element("param-name", name) + XmlText.element("param-value", value)
                + "</init-param>";
    }

    @Override
    public String toString() {
        return xml.toString();
    }
}
