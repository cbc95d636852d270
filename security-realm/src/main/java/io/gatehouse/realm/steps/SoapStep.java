package io.gatehouse.realm.steps;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.users.Users;
import java.io.StringReader;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** A WS-Security UsernameToken with a plain password, in the SOAP header. */
public record SoapStep(Users users) implements LoginStep {
    /** The output that marks a login made this way. */
    public static final String MARK = "gatehouse.soap";

    private static final String TOKEN = "/Header/Security/UsernameToken/";

    @Override
    public Outcome run(StepContext context) {
        Dialog fault = Dialog.of(
                        "AuthSoapDialog",
                        "title." + context.method(),
                        Dialog.Element.of(Dialog.Kind.INFO, "soap", "info.soap"))
                .withStatus(401, Map.of("WWW-Authenticate", "Gatehouse realm=\"" + context.realm() + "\""));
        Map<String, String> token = context.soap().map(SoapStep::usernameToken).orElse(Map.of());
        String name = token.get("Username");
        if (name == null) {
            return new Outcome.Missing(fault);
        }
        Outcome outcome = Verdicts.of(
                users.verify(name, token.getOrDefault("Password", ""), context.clientNetwork()),
                context,
                fault,
                "error.credentials");
        if (outcome instanceof Outcome.Passed) {
            context.outputs().put(MARK, name);
        }
        return outcome;
    }

    /** Who the message says it is from. */
    public static Optional<String> claimedUser(String xml) {
        return Optional.ofNullable(usernameToken(xml).get("Username"));
    }

    /** Empty if the XML is malformed, has a DOCTYPE, or gives a value twice. */
    private static Map<String, String> usernameToken(String xml) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        // A header cut out of its envelope may use prefixes that were declared outside it.
        factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
        factory.setProperty("jdk.xml.maxElementDepth", "100");
        Map<String, String> token = new HashMap<>();
        try {
            XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(xml));
            String path = "";
            while (reader.hasNext()) {
                int event = reader.next();
                if (event == XMLStreamConstants.DTD) {
                    return Map.of();
                } else if (event == XMLStreamConstants.END_ELEMENT) {
                    path = path.substring(0, path.lastIndexOf('/'));
                } else if (event == XMLStreamConstants.START_ELEMENT) {
                    String name = reader.getLocalName().replaceFirst(".*:", "");
                    if (!(path.replaceFirst("^/Envelope", "") + "/").equals(TOKEN)) {
                        path += "/" + name;
                    } else if (token.put(name, reader.getElementText()) != null) {
                        return Map.of();
                    }
                }
            }
            return token;
        } catch (XMLStreamException e) {
            return Map.of();
        }
    }
}
