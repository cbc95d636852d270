package io.gatehouse.admin.form;

import io.gatehouse.admin.draft.SitePage;
import io.gatehouse.admin.frame.Browser;
import io.gatehouse.admin.mapping.ComponentNames;
import io.gatehouse.admin.mapping.MappingEditor;
import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.WebXml;
import jakarta.annotation.PostConstruct;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The form of one filter or servlet, new or existing. Only fields that were changed are written. */
@Named
@ViewScoped
public class ComponentPage extends SitePage {
    private WebXml.Component component;
    private ParameterForm form;
    private boolean fresh;
    /** The mapping from which the user came, and to which a new filter is assigned. */
    private String mapping = "";
    /** What further parameters are called, if the operator may name some. */
    private String freeNames = "";

    private String name = "";
    private String extraName = "";
    private String extraValue = "";

    @PostConstruct
    void load() {
        WebXml xml = getSite().open(files());
        mapping = Browser.parameter("mapping");
        fresh = !Browser.parameter("type").isEmpty();
        component = fresh
                ? blank(xml, Browser.parameter("type"))
                : xml.get(
                        Browser.parameter("kind").equals(Kind.SERVLET.word()) ? Kind.SERVLET : Kind.FILTER,
                        Browser.parameter("name"));
        name = component.name();
        List<Parameter<?>> declared =
                declaration(component).map(Declaration::parameters).orElse(List.of());
        freeNames = declared.isEmpty()
                ? "Any name"
                : declared.stream()
                        .filter(each -> each.is(Parameter.Trait.FAMILY))
                        .map(Parameter::name)
                        .collect(Collectors.joining(", "));
        form = ParameterForm.of(Stream.concat(
                        declared.stream().filter(each -> !each.is(Parameter.Trait.FAMILY)), undeclared(declared))
                .map(each -> field(each, xml))
                .toList());
    }

    private WebXml.Component blank(WebXml xml, String type) {
        Declaration declaration = getDeclarations().stream()
                .filter(each -> each.name().equals(type))
                .findFirst()
                .orElseThrow(() -> new InvalidValueException("There is no filter or servlet class '" + type + "'."));
        return new WebXml.Component(
                declaration.kind(),
                xml.freeName(declaration.kind(), type.replaceFirst("(Filter|Servlet)$", "")),
                type,
                Map.of());
    }

    private Stream<Parameter<?>> undeclared(List<Parameter<?>> declared) {
        return component.parameters().keySet().stream()
                .filter(written -> declared.stream()
                        .noneMatch(each -> each.name().equals(written)
                                || each.about().aliases().contains(written)))
                .map(ComponentPage::free);
    }

    private static Parameter<?> free(String name) {
        return Parameter.of(name, ValueTypes.TEXT, "");
    }

    /** A new component starts with the secure values, and with the servlet it needs if only one fits. */
    private FormField field(Parameter<?> parameter, WebXml xml) {
        Parameter.Description about = parameter.about();
        List<String> servlets = about.role() == null
                ? List.of()
                : xml.components(Kind.SERVLET).stream()
                        .filter(servlet -> declaration(servlet)
                                .map(found -> found.roles().contains(about.role()))
                                .orElse(true))
                        .map(WebXml.Component::name)
                        .toList();
        FormField field = new FormField(parameter, component.value(parameter), servlets);
        if (fresh && about.secureValue() != null && !about.secureValue().equals(about.defaultValue())) {
            field.setValue(about.secureValue());
        } else if (fresh && field.isRequired() && servlets.size() == 1) {
            field.setValue(servlets.get(0));
        }
        return field;
    }

    public String getBack() {
        return mapping.isEmpty()
                ? Browser.link("components", "site", getSite().name())
                : Browser.link("mapping", "site", getSite().name(), "name", mapping);
    }

    public void save() {
        Kind kind = component.kind();
        String own = fresh ? ComponentNames.checked(name) : component.name();
        form.showErrors(List.of());
        boolean kept = editSite("The " + kind.word() + " " + own, xml -> {
            if (fresh) {
                xml.add(new WebXml.Component(kind, own, component.type(), Map.of()));
            }
            form.all()
                    .filter(FormField::isChanged)
                    .forEach(field -> xml.set(kind, own, field.parameter(), field.typed()));
            if (!extraName.isBlank()) {
                xml.set(kind, own, free(extraName.strip()), extraValue.strip());
            }
            if (fresh && kind == Kind.FILTER && !mapping.isEmpty()) {
                new MappingEditor(xml, mapping).assign(own, Integer.MAX_VALUE);
            }
        });
        if (kept) {
            done("'" + own + "' is saved to your draft.", getBack());
        }
    }

    @Override
    protected void refused(List<String> errors) {
        form.showErrors(errors);
        super.refused(errors);
    }

    public void remove() {
        if (editSite(
                "Removed the " + component.kind().word() + " " + component.name(),
                xml -> xml.remove(component.kind(), component.name()))) {
            done(
                    "'" + component.name() + "' is removed in your draft.",
                    Browser.link("components", "site", getSite().name()));
        }
    }

    public WebXml.Component getComponent() {
        return component;
    }

    public ParameterForm getForm() {
        return form;
    }

    public boolean isFresh() {
        return fresh;
    }

    public String getMapping() {
        return mapping;
    }

    public String getFreeNames() {
        return freeNames;
    }

    public String getName() {
        return name;
    }

    public void setName(String name) {
        this.name = name;
    }

    public String getExtraName() {
        return extraName;
    }

    public void setExtraName(String extraName) {
        this.extraName = extraName;
    }

    public String getExtraValue() {
        return extraValue;
    }

    public void setExtraValue(String extraValue) {
        this.extraValue = extraValue;
    }
}
