package io.gatehouse.config.xml;

import io.gatehouse.config.diagnostic.Location;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.xml.sax.Attributes;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;
import org.xml.sax.helpers.LocatorImpl;

/** Turns parser events into {@link XmlElement}s. */
final class TreeBuilder extends DefaultHandler {
    private record Open(
            Map<String, String> attributes, List<XmlElement> children, StringBuilder text, Location location) {}

    private final String fileName;
    private final Deque<Open> open = new ArrayDeque<>();
    private final List<XmlElement> roots = new ArrayList<>();
    private Locator locator = new LocatorImpl();

    TreeBuilder(String fileName) {
        this.fileName = fileName;
    }

    XmlElement root() {
        return roots.get(0);
    }

    @Override
    public void setDocumentLocator(Locator documentLocator) {
        locator = documentLocator;
    }

    @Override
    public void startElement(String uri, String localName, String name, Attributes given) {
        Map<String, String> attributes = new LinkedHashMap<>();
        for (int i = 0; i < given.getLength(); i++) {
            String attribute = given.getQName(i);
            if (!attribute.equals("xmlns") && !attribute.contains(":")) {
                attributes.put(attribute, given.getValue(i));
            }
        }
        Location location = new Location(fileName, locator.getLineNumber());
        open.push(new Open(attributes, new ArrayList<>(), new StringBuilder(), location));
    }

    @Override
    public void characters(char[] characters, int start, int length) {
        open.element().text.append(characters, start, length);
    }

    @Override
    public void endElement(String uri, String localName, String name) {
        Open ended = open.pop();
        XmlElement element = new XmlElement(
                name.substring(name.indexOf(':') + 1),
                Collections.unmodifiableMap(ended.attributes),
                List.copyOf(ended.children),
                // Text pasted from a web page brings no-break spaces, which nobody means.
                ended.text.toString().replace('\u00A0', ' '),
                ended.location);
        (open.isEmpty() ? roots : open.element().children).add(element);
    }

    @Override
    public void skippedEntity(String name) throws SAXException {
        throw new SAXParseException("The entity &" + name + "; is not defined in this file.", locator);
    }
}
