//! A file that a study has made for the user to save.

#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Download {
    pub label: String,
    pub extension: String,
    pub text: String,
}
