package io.gatehouse.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.security.GeneralSecurityException;
import java.security.Signature;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.DeflaterInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import javax.crypto.Cipher;
import javax.crypto.KeyGenerator;
import javax.crypto.SecretKey;
import javax.xml.crypto.MarshalException;
import javax.xml.crypto.dsig.CanonicalizationMethod;
import javax.xml.crypto.dsig.DigestMethod;
import javax.xml.crypto.dsig.SignatureMethod;
import javax.xml.crypto.dsig.Transform;
import javax.xml.crypto.dsig.XMLSignatureException;
import javax.xml.crypto.dsig.XMLSignatureFactory;
import javax.xml.crypto.dsig.dom.DOMSignContext;
import javax.xml.crypto.dsig.keyinfo.KeyInfoFactory;
import javax.xml.crypto.dsig.spec.C14NMethodParameterSpec;
import javax.xml.crypto.dsig.spec.TransformParameterSpec;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.Element;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;

/** Writes what a SAML identity provider would, with the Java runtime's signatures and ciphers rather than the gateway's library. */
public record TestIdp(TestIdentity key, String recipient) {
    public static final String ISSUER = "https://idp.test/";
    public static final String AUDIENCE = "urn:gate";
    private static final String NAMESPACES =
            "xmlns:p=\"urn:oasis:names:tc:SAML:2.0:protocol\" xmlns:a=\"urn:oasis:names:tc:SAML:2.0:assertion\"";

    /** The first key is for signing, and the others say no use. */
    public static String metadata(TestIdentity... keys) throws GeneralSecurityException {
        StringBuilder described = new StringBuilder();
        for (TestIdentity each : keys) {
            described.append(
                    "<KeyDescriptor%s><KeyInfo xmlns='http://www.w3.org/2000/09/xmldsig#'><X509Data><X509Certificate>%s</X509Certificate></X509Data></KeyInfo></KeyDescriptor>"
                            .formatted(
                                    described.isEmpty() ? " use='signing'" : "",
                                    base64(each.certificate().getEncoded())));
        }
        return """
                <EntityDescriptor xmlns='urn:oasis:names:tc:SAML:2.0:metadata' entityID='%s'><IDPSSODescriptor>%s
                <SingleLogoutService Binding='%3$s' Location='%1$sout'/><SingleSignOnService Binding='%3$s' Location='%1$sin'/>
                </IDPSSODescriptor></EntityDescriptor>""".formatted(ISSUER, described, "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect");
    }

    /** For carol of the groups staff and sales. An empty {@code requestId} leaves InResponseTo out. */
    public String assertion(String requestId) {
        return """
                <a:Assertion %s ID="_%s" Version="2.0" IssueInstant="%s"><a:Issuer>%s</a:Issuer><a:Subject><a:NameID>carol</a:NameID>\
                <a:SubjectConfirmation Method="urn:oasis:names:tc:SAML:2.0:cm:bearer"><a:SubjectConfirmationData Recipient="%s"%s NotOnOrAfter="%s"/>\
                </a:SubjectConfirmation></a:Subject><a:Conditions NotBefore="%3$s"><a:AudienceRestriction><a:Audience>%s</a:Audience></a:AudienceRestriction></a:Conditions>\
                <a:AuthnStatement AuthnInstant="%3$s" SessionIndex="one"><a:AuthnContext><a:AuthnContextClassRef>gold</a:AuthnContextClassRef></a:AuthnContext></a:AuthnStatement>\
                <a:AttributeStatement><a:Attribute Name="groups"><a:AttributeValue>staff</a:AttributeValue></a:Attribute>\
                <a:Attribute Name="groups"><a:AttributeValue>sales</a:AttributeValue></a:Attribute></a:AttributeStatement></a:Assertion>""".formatted(
                        NAMESPACES,
                        UUID.randomUUID(),
                        Instant.now(),
                        ISSUER,
                        recipient,
                        answering(requestId),
                        Instant.now().plusSeconds(300),
                        AUDIENCE);
    }

    public String response(String requestId, String content) {
        return "<p:Response %s ID=\"_%s\" Destination=\"%s\"%s><a:Issuer>%s</a:Issuer><p:Status><p:StatusCode Value=\"urn:oasis:names:tc:SAML:2.0:status:Success\"/></p:Status>%s</p:Response>"
                .formatted(NAMESPACES, UUID.randomUUID(), recipient, answering(requestId), ISSUER, content);
    }

    private static String answering(String requestId) {
        return requestId.isEmpty() ? "" : " InResponseTo=\"" + requestId + "\"";
    }

    /** With a signature over the root, which brings its certificate. */
    public String signed(String xml) {
        try {
            Element root = DocumentBuilderFactory.newDefaultNSInstance()
                    .newDocumentBuilder()
                    .parse(new InputSource(new StringReader(xml)))
                    .getDocumentElement();
            root.setIdAttribute("ID", true);
            XMLSignatureFactory made = XMLSignatureFactory.getInstance("DOM");
            KeyInfoFactory keys = made.getKeyInfoFactory();
            made.newXMLSignature(
                            made.newSignedInfo(
                                    made.newCanonicalizationMethod(
                                            CanonicalizationMethod.EXCLUSIVE, (C14NMethodParameterSpec) null),
                                    made.newSignatureMethod(SignatureMethod.RSA_SHA256, null),
                                    List.of(made.newReference(
                                            "#" + root.getAttribute("ID"),
                                            made.newDigestMethod(DigestMethod.SHA256, null),
                                            List.of(
                                                    made.newTransform(
                                                            Transform.ENVELOPED, (TransformParameterSpec) null),
                                                    made.newTransform(
                                                            CanonicalizationMethod.EXCLUSIVE,
                                                            (TransformParameterSpec) null)),
                                            null,
                                            null))),
                            keys.newKeyInfo(List.of(keys.newX509Data(key.chain()))))
                    .sign(new DOMSignContext(
                            key.key(), root, root.getFirstChild().getNextSibling()));
            StringWriter text = new StringWriter();
            Transformer writer = TransformerFactory.newDefaultInstance().newTransformer();
            writer.setOutputProperty(OutputKeys.OMIT_XML_DECLARATION, "yes");
            writer.transform(new DOMSource(root), new StreamResult(text));
            return text.toString();
        } catch (GeneralSecurityException
                | IOException
                | SAXException
                | ParserConfigurationException
                | MarshalException
                | XMLSignatureException
                | TransformerException e) {
            throw new IllegalStateException(e);
        }
    }

    public static String encrypted(String assertion, TestIdentity reader) throws GeneralSecurityException {
        SecretKey secret = KeyGenerator.getInstance("AES").generateKey();
        Cipher content = Cipher.getInstance("AES/GCM/NoPadding");
        content.init(Cipher.ENCRYPT_MODE, secret);
        Cipher wrapping = Cipher.getInstance("RSA/ECB/OAEPWithSHA-1AndMGF1Padding");
        wrapping.init(Cipher.WRAP_MODE, reader.certificate().getPublicKey());
        ByteArrayOutputStream data = new ByteArrayOutputStream();
        data.writeBytes(content.getIV());
        data.writeBytes(content.doFinal(assertion.getBytes(UTF_8)));
        return """
                <a:EncryptedAssertion xmlns="http://www.w3.org/2001/04/xmlenc#"><EncryptedData><EncryptionMethod Algorithm="http://www.w3.org/2009/xmlenc11#aes%d-gcm"/>\
                <CipherData><CipherValue>%s</CipherValue></CipherData></EncryptedData><EncryptedKey><EncryptionMethod Algorithm="http://www.w3.org/2001/04/xmlenc#rsa-oaep-mgf1p"/>\
                <CipherData><CipherValue>%s</CipherValue></CipherData></EncryptedKey></a:EncryptedAssertion>""".formatted(8 * secret.getEncoded().length, base64(data.toByteArray()), base64(wrapping.wrap(secret)));
    }

    /** The query of a signed logout for carol's session, with its escapes in lower case. */
    public String logoutQuery(String destination, String sessionIndex) throws GeneralSecurityException, IOException {
        String xml =
                "<p:LogoutRequest %s ID='_%s' IssueInstant='%s' Destination='%s'><a:Issuer>%s</a:Issuer><a:NameID>carol</a:NameID><p:SessionIndex>%s</p:SessionIndex></p:LogoutRequest>"
                        .formatted(NAMESPACES, UUID.randomUUID(), Instant.now(), destination, ISSUER, sessionIndex);
        String query = "SAMLRequest="
                + escaped(base64(
                        new DeflaterInputStream(new ByteArrayInputStream(xml.getBytes(UTF_8)), new Deflater(9, true))
                                .readAllBytes()))
                + "&RelayState=a%2fb&SigAlg=" + escaped(SignatureMethod.RSA_SHA256);
        Signature signature = Signature.getInstance("SHA256withRSA");
        signature.initSign(key.key());
        signature.update(query.getBytes(UTF_8));
        return query + "&Signature=" + escaped(base64(signature.sign()));
    }

    /** The XML that the gateway has put into a redirect. */
    public static String messageIn(String url) throws IOException {
        byte[] deflated =
                Base64.getDecoder().decode(URLDecoder.decode(url.replaceFirst(".*?SAMLRe\\w+=([^&]*).*", "$1"), UTF_8));
        return new String(
                new InflaterInputStream(new ByteArrayInputStream(deflated), new Inflater(true)).readAllBytes(), UTF_8);
    }

    public static String escaped(String text) {
        return Pattern.compile("%..")
                .matcher(URLEncoder.encode(text, UTF_8))
                .replaceAll(escape -> escape.group().toLowerCase(Locale.ROOT));
    }

    public static String base64(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }
}
