package io.gatehouse.web.feature.login.render;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.web.core.page.Html;
import java.util.Locale;

/** A dialog for programs: as a GUI descriptor, or as a SOAP fault that carries one. */
final class Descriptors {
    private Descriptors() {}

    static String gui(LoginPage page, String target, Texts texts) {
        StringBuilder xml =
                new StringBuilder("<Gui name=\"%s\" label=\"%s\" target=\"%s\" language=\"%s\" domain=\"%s\">\n"
                        .formatted(
                                Html.escape(page.dialog().name()),
                                Html.escape(texts.get(page.dialog().label())),
                                Html.escape(target),
                                texts.language(),
                                Html.escape(page.realm())));
        for (Dialog.Element element : page.dialog().elements()) {
            // The value stays apart from the label, so that a renderer can treat what the user typed as text.
            xml.append(
                    "  <GuiElem name=\"%s\" type=\"%s\" label=\"%s\" value=\"%s\" length=\"255\" optional=\"false\"/>\n"
                            .formatted(
                                    Html.escape(element.name()),
                                    element.kind()
                                            .name()
                                            .toLowerCase(Locale.ROOT)
                                            .replace('_', '-'),
                                    Html.escape(texts.get(element.label())),
                                    Html.escape(element.value()).replace("\n", "&#10;")));
        }
        return xml.append("</Gui>\n").toString();
    }

    static String soapFault(LoginPage page, String target, Texts texts) {
        String reason = page.dialog().elements().stream()
                .filter(element -> element.kind() == Dialog.Kind.ERROR)
                .findFirst()
                .map(texts::plain)
                .orElse(texts.get(page.dialog().label()));
        return """
                <soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body><soap:Fault>
                <faultcode>soap:Client</faultcode>
                <faultstring>%s</faultstring>
                <detail>
                %s</detail>
                </soap:Fault></soap:Body></soap:Envelope>
                """.formatted(Html.escape(reason), gui(page, target, texts));
    }
}
