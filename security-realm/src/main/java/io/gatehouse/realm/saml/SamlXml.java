package io.gatehouse.realm.saml;

import io.gatehouse.realm.provider.RejectedException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads SAML's XML within limits. Elements are only ever found as the children of a known one. */
final class SamlXml {
    static final String PROTOCOL = "urn:oasis:names:tc:SAML:2.0:protocol";
    static final String ASSERTION = "urn:oasis:names:tc:SAML:2.0:assertion";
    static final String METADATA = "urn:oasis:names:tc:SAML:2.0:metadata";
    static final String SIGNATURE = "http://www.w3.org/2000/09/xmldsig#";
    static final String ENCRYPTION = "http://www.w3.org/2001/04/xmlenc#";
    static final String SUCCESS = "urn:oasis:names:tc:SAML:2.0:status:Success";
    static final int MAX_BYTES = 256 << 10;
    private static final int MAX_DEPTH = 30;

    private SamlXml() {}

    static Element parse(byte[] xml) {
        return parse(new InputSource(new ByteArrayInputStream(xml)));
    }

    static Element parse(InputSource xml) {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.setAttribute("jdk.xml.maxElementDepth", MAX_DEPTH);
            factory.setAttribute("jdk.xml.elementAttributeLimit", 50);
            DocumentBuilder builder = factory.newDocumentBuilder();
            builder.setErrorHandler(new DefaultHandler());
            Document document = builder.parse(xml);
            return document.getDocumentElement();
        } catch (SAXException | IOException e) {
            throw new RejectedException(
                    "The XML is not well-formed, has a DOCTYPE, or is nested more than " + MAX_DEPTH + " deep.");
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException(e);
        }
    }

    static byte[] decode(String base64) {
        try {
            byte[] bytes = Base64.getDecoder().decode(base64.replaceAll("\\s+", ""));
            if (bytes.length > MAX_BYTES) {
                throw tooLarge();
            }
            return bytes;
        } catch (IllegalArgumentException e) {
            throw new RejectedException("The message is not Base64.");
        }
    }

    static RejectedException tooLarge() {
        return new RejectedException("The message is larger than " + (MAX_BYTES >> 10) + " KB.");
    }

    static boolean is(Element element, String namespace, String name) {
        return namespace.equals(element.getNamespaceURI()) && name.equals(element.getLocalName());
    }

    static List<Element> children(Element parent, String namespace, String name) {
        List<Element> found = new ArrayList<>();
        for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
            if (node instanceof Element element && is(element, namespace, name)) {
                found.add(element);
            }
        }
        return found;
    }

    /** Refuses a second one. */
    static Optional<Element> child(Element parent, String namespace, String name) {
        List<Element> found = children(parent, namespace, name);
        if (found.size() > 1) {
            throw new RejectedException("The message has more than one " + name + ".");
        }
        return found.stream().findFirst();
    }

    static Element required(Element parent, String namespace, String name) {
        return child(parent, namespace, name)
                .orElseThrow(() -> new RejectedException("The message has no " + name + "."));
    }

    /** All of it, so that a comment cannot cut it short. */
    static String text(Element element) {
        return element.getTextContent().strip();
    }

    static Optional<Instant> time(Element element, String attribute) {
        try {
            return Optional.of(element.getAttribute(attribute).strip())
                    .filter(text -> !text.isEmpty())
                    .map(text -> Instant.parse(text.matches(".*T[\\d:.]+") ? text + "Z" : text));
        } catch (DateTimeParseException e) {
            throw new RejectedException(attribute + " is not a time.");
        }
    }

    /** The template with these texts put in. */
    static String write(String template, Object... texts) {
        return template.formatted(Stream.of(texts)
                .map(text -> text.toString()
                        .replace("&", "&amp;")
                        .replace("<", "&lt;")
                        .replace(">", "&gt;")
                        .replace("\"", "&quot;"))
                .toArray());
    }
}
