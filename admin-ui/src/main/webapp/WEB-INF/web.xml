<?xml version="1.0" encoding="UTF-8"?>
<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="https://jakarta.ee/xml/ns/jakartaee https://jakarta.ee/xml/ns/jakartaee/web-app_6_0.xsd"
    version="6.0">
  <request-character-encoding>UTF-8</request-character-encoding>

  <context-param>
    <param-name>jakarta.faces.FACELETS_LIBRARIES</param-name>
    <param-value>/WEB-INF/tags/console.taglib.xml</param-value>
  </context-param>
  <context-param>
    <param-name>jakarta.faces.FACELETS_SKIP_COMMENTS</param-name>
    <param-value>true</param-value>
  </context-param>
  <!-- A page that fails half-way can then still be replaced by the error page. -->
  <context-param>
    <param-name>jakarta.faces.FACELETS_BUFFER_SIZE</param-name>
    <param-value>131072</param-value>
  </context-param>
  <!-- The style sheets have no version in their addresses, so browsers keep them for five minutes only. -->
  <context-param>
    <param-name>com.sun.faces.defaultResourceMaxAge</param-name>
    <param-value>300000</param-value>
  </context-param>
  <context-param>
    <param-name>jakarta.faces.validator.DISABLE_DEFAULT_BEAN_VALIDATOR</param-name>
    <param-value>true</param-value>
  </context-param>
  <context-param>
    <param-name>primefaces.THEME</param-name>
    <param-value>none</param-value>
  </context-param>
  <context-param>
    <param-name>primefaces.CSP</param-name>
    <param-value>true</param-value>
  </context-param>
  <context-param>
    <param-name>primefaces.CSP_POLICY</param-name>
    <param-value>default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; script-src 'self'</param-value>
  </context-param>

  <listener>
    <listener-class>io.gatehouse.admin.access.ConsoleAuthentication</listener-class>
  </listener>
  <filter>
    <filter-name>console</filter-name>
    <filter-class>io.gatehouse.admin.frame.ConsoleFilter</filter-class>
  </filter>
  <filter-mapping>
    <filter-name>console</filter-name>
    <url-pattern>/*</url-pattern>
  </filter-mapping>
  <servlet>
    <servlet-name>faces</servlet-name>
    <servlet-class>jakarta.faces.webapp.FacesServlet</servlet-class>
    <multipart-config>
      <max-file-size>1048576</max-file-size>
      <max-request-size>2097152</max-request-size>
      <file-size-threshold>1048576</file-size-threshold>
    </multipart-config>
  </servlet>
  <servlet-mapping>
    <servlet-name>faces</servlet-name>
    <url-pattern>*.xhtml</url-pattern>
  </servlet-mapping>
  <servlet>
    <servlet-name>audit-export</servlet-name>
    <servlet-class>io.gatehouse.admin.audit.AuditExport</servlet-class>
  </servlet>
  <servlet-mapping>
    <servlet-name>audit-export</servlet-name>
    <url-pattern>/audit.csv</url-pattern>
  </servlet-mapping>
  <welcome-file-list>
    <welcome-file>index.xhtml</welcome-file>
  </welcome-file-list>
  <error-page>
    <location>/error.xhtml</location>
  </error-page>

  <session-config>
    <session-timeout>30</session-timeout>
    <cookie-config>
      <name>gatehouse-console</name>
      <http-only>true</http-only>
      <secure>true</secure>
      <!-- Both servers ignore a SameSite here. It is set in undertow-handlers.conf, and on Payara's listener. -->
    </cookie-config>
    <tracking-mode>COOKIE</tracking-mode>
  </session-config>

  <security-role>
    <role-name>admin</role-name>
  </security-role>
  <security-role>
    <role-name>auditor</role-name>
  </security-role>
  <security-constraint>
    <web-resource-collection>
      <web-resource-name>console</web-resource-name>
      <url-pattern>/*</url-pattern>
    </web-resource-collection>
    <auth-constraint>
      <role-name>admin</role-name>
      <role-name>auditor</role-name>
    </auth-constraint>
  </security-constraint>
  <security-constraint>
    <web-resource-collection>
      <web-resource-name>login</web-resource-name>
      <url-pattern>/login.xhtml</url-pattern>
      <url-pattern>/jakarta.faces.resource/*</url-pattern>
    </web-resource-collection>
  </security-constraint>
</web-app>
