package io.gatehouse.realm.saml;

import static io.gatehouse.realm.saml.SamlXml.ASSERTION;
import static io.gatehouse.realm.saml.SamlXml.child;
import static io.gatehouse.realm.saml.SamlXml.required;
import static io.gatehouse.realm.saml.SamlXml.text;

import io.gatehouse.realm.provider.Claims;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.w3c.dom.Element;

/** How the provider names a person to this gateway. A logout must give it back as it came. */
record NameId(String value, Map<String, String> attributes) {
    private static final List<String> ATTRIBUTES = List.of("Format", "NameQualifier", "SPNameQualifier");

    static NameId in(Element parent, Optional<SamlSettings.Key> key) {
        Element element = child(parent, ASSERTION, "EncryptedID")
                .map(encrypted -> XmlSecurity.decrypt(encrypted, "NameID", key))
                .orElseGet(() -> required(parent, ASSERTION, "NameID"));
        return new NameId(
                text(element),
                ATTRIBUTES.stream()
                        .filter(element::hasAttribute)
                        .collect(Collectors.toMap(name -> name, element::getAttribute)));
    }

    static NameId in(Claims claims) {
        Map<String, String> attributes = new TreeMap<>();
        ATTRIBUTES.forEach(name -> claims.text("saml." + name).ifPresent(value -> attributes.put(name, value)));
        return new NameId(claims.text(SamlSettings.NAME_ID).orElseThrow(), attributes);
    }

    /** It is another one at each login. */
    boolean isTransient() {
        return attributes.getOrDefault("Format", "").endsWith(":transient");
    }

    String xml() {
        StringBuilder xml = new StringBuilder("<saml:NameID");
        attributes.forEach((name, text) -> xml.append(SamlXml.write(" %s=\"%s\"", name, text)));
        return xml + SamlXml.write(">%s</saml:NameID>", value);
    }
}
