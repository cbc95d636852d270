package io.gatehouse.config.xml;

import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.diagnostic.Suggestions;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An element with its place in the file. Names carry no namespace. */
public record XmlElement(
        String name, Map<String, String> attributes, List<XmlElement> children, String text, Location location) {

    /** An element without content. */
    public static XmlElement of(String name, Map<String, String> attributes, Location location) {
        return new XmlElement(name, attributes, List.of(), "", location);
    }

    public List<XmlElement> children(String childName) {
        return children.stream().filter(child -> child.name.equals(childName)).toList();
    }

    public Optional<XmlElement> child(String childName) {
        return children(childName).stream().findFirst();
    }

    /** The one child of that name; its absence or a second one is reported. */
    public Optional<XmlElement> onlyChild(String childName, Diagnostics diagnostics) {
        List<XmlElement> found = children(childName);
        if (found.isEmpty()) {
            diagnostics.error(location, "<" + name + "> needs a <" + childName + ">.");
        } else if (found.size() > 1) {
            diagnostics.error(found.get(1).location, "<" + name + "> takes only one <" + childName + ">.");
        }
        return found.stream().findFirst();
    }

    public String value() {
        return text.strip();
    }

    /** Reports every child whose name is not listed. */
    public void allowOnly(List<String> names, Diagnostics diagnostics) {
        for (XmlElement child : children) {
            if (!names.contains(child.name)) {
                diagnostics.error(
                        child.location,
                        "<" + name + "> has no element <" + child.name + ">. " + Suggestions.among(child.name, names));
            }
        }
    }
}
